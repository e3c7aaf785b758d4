"""Kazakhstan's working days, moved days and working weekends included, under staff overrides."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from functools import cache

import holidays
from django.db import connection

from core.models import WorkedDay
from core.snapshot import remembered

DAY = timedelta(days=1)
_OFF, _WORKING, _WORKED = range(3)


def is_working_day(day: date) -> bool:
    known = _exceptions().get(day)
    return is_national_working_day(day) if known is None else known != _OFF


def is_national_working_day(day: date) -> bool:
    return _national_calendar(day.year).is_working_day(day)


def keep_working(days: Iterable[date]) -> None:
    """Call it when business has been done on these days, so that no later calendar can take them away."""
    if new := [WorkedDay(day=day) for day in days if _exceptions().get(day) != _WORKED]:
        WorkedDay.objects.bulk_create(new, ignore_conflicts=True)


def add_working_days(day: date, count: int) -> date:
    """The `count`-th working day after `day`, or before it if `count` is negative."""
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day += step
        while not is_working_day(day):
            day += step
    return day


def next_working_day(day: date) -> date:
    return add_working_days(day, 1)


def previous_working_day(day: date) -> date:
    return add_working_days(day, -1)


def working_day_from(day: date) -> date:
    """`day` itself if it is a working day, otherwise the next one."""
    return next_working_day(day - DAY)


def working_days(first: date, last: date) -> Iterator[date]:
    day = working_day_from(first)
    while day <= last:
        yield day
        day = next_working_day(day)


@cache
def _national_calendar(year: int) -> holidays.HolidayBase:
    # A day off can be moved across New Year, so the neighbouring years count too.
    return holidays.country_holidays("KZ", years=(year - 1, year, year + 1))


@remembered
def _exceptions() -> dict[date, int]:
    """The worked days come last, and so outweigh an override."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT day, is_working::int FROM core_dayoverride "
            f"UNION ALL SELECT day, {_WORKED} FROM core_workedday ORDER BY 2"
        )
        return dict(cursor.fetchall())
