"""Staff make a day a day off, or a working day. Deadlines and closing days follow."""

from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.models import DayOverride, JobRun, WorkedDay
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.snapshot import forget
from core.states import lock_name
from core.validation import save_valid


def is_settled(day: date) -> bool:
    """Past, or today with timetabled work already done."""
    return day < clock.today() or JobRun.objects.filter(day=day).exists()


def check(day: date, is_working: bool) -> None:
    if not is_working and WorkedDay.objects.filter(day=day).exists():
        message = _("%(day)s already has trades, deals or a session, so it stays a working day.")
        raise Refusal("day_has_trades", message, "CR 18.1", day=day)
    if is_settled(day):
        raise Refusal("day_settled", _("A day that has passed, or whose work has begun, can't be changed."))


@transaction.atomic
def override(day: date, is_working: bool, reason: str) -> DayOverride:
    lock_name(Scope.MONEY.value)
    check(day, is_working)
    row = DayOverride.objects.filter(day=day).first() or DayOverride(day=day)
    row.is_working, row.reason = is_working, reason
    save_valid(row)
    _follow()
    return row


@transaction.atomic
def remove(row: DayOverride) -> None:
    lock_name(Scope.MONEY.value)
    check(row.day, calendar.is_national_working_day(row.day))
    DayOverride.objects.filter(pk=row.pk).delete()
    _follow()


def _follow() -> None:
    forget()
    reckon(cause=_("The calendar of working days has changed."))
