"""The clearing session's place on the timetable."""

from datetime import date, datetime

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import Session
from clearing.rule_settings import TRADING_CLOSES
from clearing.session.run import run_session, withdraw_request
from core.compiled import compiled
from core.timetable import daily, whenever

# Every job that moves futures money or positions, so that each sees the work of those before it.
LANE = "futures"


@daily("clearing.session", _("Clearing session"), at=TRADING_CLOSES, lane=LANE)
def clear_the_day(day: date) -> None:
    if not any(hooks.day_passed_over(day)):
        run_session(day)


def _requested() -> QuerySet[Session]:
    return Session.objects.filter(state=Session.State.REQUESTED).order_by("day")


_requests = compiled(lambda: _requested().values_list("requested_at", flat=True)[:1])


@whenever(
    "clearing.requested_session",
    _("Clearing session asked for by staff"),
    next_due=_requests.first,
    lane="requests",
)
def clear_on_request(due_at: datetime) -> None:
    for session in _requested()[:1]:
        if run_session(session.day) is None:
            withdraw_request(session.day)
