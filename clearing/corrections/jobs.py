"""While a day is reopened, nothing else may move futures money or judge a member by it."""

from datetime import datetime

from django.utils.translation import gettext_lazy as _

from clearing.jobs import LANE
from clearing.market import days
from clearing.session.readiness import still_reopened
from core import clock
from core.timetable import whenever

REOPENED_DAY = "corrections.reopened_day"


def _since() -> datetime | None:
    day = days.reopened_day()
    return clock.at(day) if day else None


@whenever(REOPENED_DAY, _("The futures timetable"), next_due=_since, lane=LANE, order=0)
def hold_the_lane(due_at: datetime) -> None:
    if day := days.reopened_day():
        raise still_reopened(day)
