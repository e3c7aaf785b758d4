from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, billing, reports
from clearing.market import days
from clearing.rule_settings import TRADING_CLOSES
from core import calendar
from core.models import JobCursor
from core.timetable import Wait, daily


# In a lane of its own, so that a fault here never holds back a session or a margin call.
@daily("makers.day", _("Market makers' reports and monthly fees"), at=TRADING_CLOSES, lane="makers")
def after_the_session(day: date) -> None:
    previous = calendar.previous_working_day(day)
    if previous.month != day.month:
        _wait_for_session(previous)
        billing.invoice_up_to(day.replace(day=1) - calendar.DAY)
    if appointments.in_force(day).exists():
        _wait_for_session(day)
        reports.report_on(day)


def _wait_for_session(day: date) -> None:
    """Asks the timetable, as a day with no live series is passed without a session."""
    cursor = JobCursor.objects.filter(job="clearing.session", next_day__lte=day)
    if (cursor.exists() or days.reopened_day() == day) and not days.is_cleared(day):
        raise Wait("not_cleared", _("%(day)s has not been cleared yet."), day=day)
