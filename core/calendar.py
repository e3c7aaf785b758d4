"""Kazakhstan's working days, moved days and working weekends included, under staff overrides."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache

import holidays

from core.models import DayOverride
from core.snapshot import remembered

DAY = timedelta(days=1)


def is_working_day(day: date) -> bool:
    return _overrides().get(day, _national_calendar(day.year).is_working_day(day))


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
def _overrides() -> dict[date, bool]:
    return dict(DayOverride.objects.values_list("day", "is_working"))
