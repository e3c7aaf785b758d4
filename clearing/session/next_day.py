"""Which day is to be cleared next."""

from datetime import date

from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import DayFlow
from core import clock, timetable
from core.reading import shared
from core.refusals import Refusal


@shared
def daily_jobs() -> list[timetable.Occurrence]:
    """The next run of each job that has an hour of its own."""
    return timetable.pending(job for job in timetable.JOBS.values() if job.hour)


def timetabled_day() -> date:
    return next(clock.day_of(item.due_at) for item in daily_jobs() if item.job.name == "clearing.session")


@shared
def day_to_clear() -> date:
    """The day being traded, unless an earlier day still has a session waiting or trades uncleared."""
    due, cleared = timetabled_day(), days.cleared_through()
    traded = DayFlow.objects.filter(day__gt=cleared, buy_trades__gt=0)
    first_traded = traded.aggregate(first=Min("day"))["first"] or date.max
    return days.reopened_day() or min(first_traded, days.trading_day() if due <= cleared else due)


def require_day_to_clear(day: date) -> None:
    days.require_open(day)
    if day != (first := day_to_clear()):
        raise Refusal("not_next_day", _("The next day to clear is %(day)s."), "CR 18.1", day=first)
