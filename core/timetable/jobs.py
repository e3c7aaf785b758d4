"""How work is put on the timetable."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from typing import Any, Protocol

from core.refusals import Refusal
from core.rules.text import Words


class Wait(Refusal):
    """Raised by a job that can't run yet. Its work is undone, staff are told why, and it is tried again."""


class Hour(Protocol):
    """As a rule, a dated setting."""

    def on(self, day: date) -> time: ...


@dataclass(frozen=True)
class Job:
    """Jobs of one `lane` run strictly in order: one that waits or fails holds back those behind it.

    Jobs due at the same moment run by `order`, lowest first.
    """

    name: str
    label: Words
    lane: str
    order: int
    run: Callable[[Any], object]
    hour: Hour | None = None
    next_due: Callable[[], datetime | None] | None = None
    reads_only: bool = False


@dataclass(frozen=True)
class Occurrence:
    job: Job
    due_at: datetime


JOBS: dict[str, Job] = {}
_FIRST_PLACE = 20

DailyWork = Callable[[date], object]
TimedWork = Callable[[datetime], object]


def run_in_order(*names: str) -> None:
    """Gives the named jobs their `order`, ahead of the others. Call it once every job is known."""
    for place, name in enumerate(names, start=_FIRST_PLACE):
        JOBS[name] = replace(JOBS[name], order=place)


def _add(job: Job) -> None:
    if JOBS.setdefault(job.name, job) is not job:
        raise ValueError(f"Two jobs are named {job.name}")


def daily(
    name: str, label: Words, *, at: Hour, lane: str, order: int = 50, reads_only: bool = False
) -> Callable[[DailyWork], DailyWork]:
    """Runs `work(day)` once for each working day, in a transaction.

    A job that `reads_only` the books, to report on them, sees them as of one moment throughout. It changes
    no outcome, so simulations skip it.
    """

    def register(work: DailyWork) -> DailyWork:
        _add(Job(name, label, lane, order, work, hour=at, reads_only=reads_only))
        return work

    return register


def whenever(
    name: str, label: Words, *, next_due: Callable[[], datetime | None], lane: str, order: int = 50
) -> Callable[[TimedWork], TimedWork]:
    """Runs `work(due_at)`, in a transaction, once the moment that `next_due()` gives has passed.

    For deadlines kept on rows. `next_due` is asked often, so it must be cheap, and the work must move it on.
    """

    def register(work: TimedWork) -> TimedWork:
        _add(Job(name, label, lane, order, work, next_due=next_due))
        return work

    return register
