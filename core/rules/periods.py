"""Periods of force majeure, and what they do to time (CR 30.3). A period with no end still lasts."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta

Period = tuple[datetime, datetime | None]


def joined(periods: Iterable[Period]) -> list[Period]:
    """In order, with overlapping periods joined, so that no hour counts twice."""
    found: list[Period] = []
    for began, ended in sorted(periods, key=lambda period: period[0]):
        if not found:
            found.append((began, ended))
            continue
        last_began, last_ended = found[-1]
        if last_ended is None:
            break
        if began <= last_ended:
            found[-1] = (last_began, ended and max(ended, last_ended))
        else:
            found.append((began, ended))
    return found


def put_off(
    due: datetime,
    since: datetime,
    periods: Sequence[Period],
    settle: Callable[[datetime], datetime] = lambda moment: moment,
) -> datetime | None:
    """`due`, later by what the periods took of the time from `since`. `settle` moves it off a day off."""
    for began, ended in periods:
        if began > due:
            break
        if ended is None:
            return None
        due = settle(due + max(ended - max(began, since), timedelta()))
    return due


def outside(start: datetime, end: datetime, periods: Sequence[Period]) -> timedelta:
    paused = (max(min(ended or end, end) - max(began, start), timedelta()) for began, ended in periods)
    return max(end - start - sum(paused, timedelta()), timedelta())


def first_free(moment: datetime, periods: Sequence[Period]) -> datetime | None:
    """`moment`, or the end of the period in which it lies."""
    return next(
        (ended for began, ended in periods if began <= moment and (not ended or moment < ended)), moment
    )
