"""Deadlines in working days, and how force majeure moves them (CR 30.3)."""

from datetime import date, datetime, timedelta

from core import calendar, clock
from core.models import ForceMajeure
from core.rule_settings import END_OF_DAY
from core.snapshot import remembered

Period = tuple[datetime, datetime | None]


def within_working_days(day: date, count: int) -> datetime:
    """The end of the `count`-th working day after `day`."""
    last = calendar.add_working_days(day, count)
    return clock.at(last, END_OF_DAY.on(last))


def moved(due: datetime, since: datetime) -> datetime | None:
    """A deadline set at `since`, moved by the force majeure that fell before it; None while that lasts."""
    for began, ended in _periods():
        if began > due:
            break
        if ended is None:
            return None
        due += max(ended - max(began, since), timedelta())
    return due


def has_passed(due: datetime, since: datetime, moment: datetime) -> bool:
    """Whether the deadline, as moved, lies before `moment`. A payment at the deadline itself is on time."""
    deadline = moved(due, since)
    return deadline is not None and deadline < moment


def time_running(start: datetime, end: datetime) -> timedelta:
    """The time from `start` to `end` outside force majeure: the time for which a penalty runs."""
    paused = (max(min(ended or end, end) - max(began, start), timedelta()) for began, ended in _periods())
    return max(end - start - sum(paused, timedelta()), timedelta())


@remembered
def _periods() -> list[Period]:
    """In order, with overlapping periods joined, so that no hour counts twice."""
    joined: list[Period] = []
    for began, ended in ForceMajeure.objects.order_by("began_at").values_list("began_at", "ended_at"):
        if not joined:
            joined.append((began, ended))
            continue
        last_began, last_ended = joined[-1]
        if last_ended is None:
            break
        if began <= last_ended:
            joined[-1] = (last_began, ended and max(ended, last_ended))
        else:
            joined.append((began, ended))
    return joined
