"""Deadlines in working days, and how the calendar and force majeure move them (CR 30.3).

`parties` are the ids of those whose own force majeure counts besides the market's (CR 30.2).
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

from django.db.models import BigIntegerField, QuerySet, Value

from core import calendar, clock
from core.hooks import Hook
from core.models import ForceMajeure
from core.rule_settings import END_OF_DAY
from core.rules import periods
from core.rules.periods import Period
from core.snapshot import remembered

# Rows of `began_at`, `ended_at`, `end_recorded_at` and the party's id.
own_force_majeure: Hook[[], QuerySet[Any, Any]] = Hook()


def within_working_days(day: date, count: int) -> datetime:
    """The end of the `count`-th working day after `day`."""
    last = calendar.add_working_days(day, count)
    return clock.at(last, END_OF_DAY.on(last))


def working_days_until(due: datetime, since: datetime | None = None) -> int:
    """The count that a deadline stands for, by the calendar as it is now."""
    first = clock.day_of(since or clock.now()) + calendar.DAY
    return sum(1 for _day in calendar.working_days(first, clock.day_of(due)))


def by_the_calendar(due: datetime, since: datetime, working_days: int) -> datetime:
    """The count again, at the same hour. It never comes before `due`, which the member has been told."""
    counted = calendar.add_working_days(clock.day_of(since), working_days)
    return clock.at(calendar.working_day_from(max(counted, clock.day_of(due))), _hour_of(due))


def in_force(due: datetime, since: datetime, parties: Iterable[int] = ()) -> datetime | None:
    """As `moved`; but one that would fall on a day off goes to its own hour on the next working day."""

    def on_a_working_day(moment: datetime) -> datetime:
        day = calendar.working_day_from(clock.day_of(moment))
        return moment if day == clock.day_of(moment) else clock.at(day, _hour_of(due))

    return periods.put_off(due, since, _periods(parties), on_a_working_day)


def moved(due: datetime, since: datetime, parties: Iterable[int] = ()) -> datetime | None:
    """A moment set at `since`, moved by the force majeure that fell before it; None while that lasts."""
    return periods.put_off(due, since, _periods(parties))


def has_passed(due: datetime, since: datetime, moment: datetime) -> bool:
    """Whether the deadline, as moved, lies before `moment`. A payment at the deadline itself is on time."""
    deadline = in_force(due, since)
    return deadline is not None and deadline < moment


def time_running(start: datetime, end: datetime, parties: Iterable[int] = ()) -> timedelta:
    """The time from `start` to `end` outside force majeure: the time for which a penalty runs."""
    return periods.outside(start, end, _periods(parties))


def after_force_majeure(moment: datetime, parties: Iterable[int] = ()) -> datetime | None:
    """The first moment from `moment` on at which, as far as we then knew, none lasted."""
    known = [(row.began_at, row.end_recorded_at or row.ended_at) for row in _concerning(parties)]
    return periods.first_free(moment, periods.joined(known))


@dataclass(frozen=True)
class _Declared:
    began_at: datetime
    ended_at: datetime | None
    end_recorded_at: datetime | None
    party: int | None


def _hour_of(moment: datetime) -> time:
    return moment.astimezone(clock.ALMATY).time()


def _periods(parties: Iterable[int]) -> list[Period]:
    return periods.joined((row.began_at, row.ended_at) for row in _concerning(parties))


def _concerning(parties: Iterable[int]) -> list[_Declared]:
    concerned = {None, *parties}
    return [row for row in _declared() if row.party in concerned]


@remembered
def _declared() -> list[_Declared]:
    everyone = Value(None, BigIntegerField())
    rows = ForceMajeure.objects.order_by().values_list("began_at", "ended_at", "end_recorded_at", everyone)
    return [_Declared(*row) for row in rows.union(*own_force_majeure(), all=True)]
