"""Runs what is due, oldest first, each piece once, however many workers ask at the same time."""

import logging
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from datetime import date, datetime
from typing import Any

from django.db import connection, transaction
from django.utils.translation import gettext_lazy as _
from psycopg.errors import SerializationFailure

from core import alerts, audit, calendar, clock
from core.models import JobCursor, JobRun
from core.rules.text import Text
from core.snapshot import forget, snapshot
from core.states import at_one_moment, lock_name
from core.timetable.jobs import JOBS, Job, Occurrence, Wait

logger = logging.getLogger(__name__)


def start() -> None:
    """Puts daily jobs that have never run on the timetable, from today."""
    today = clock.today()
    cursors = [JobCursor(job=job.name, next_day=today) for job in JOBS.values() if job.hour]
    JobCursor.objects.bulk_create(cursors, ignore_conflicts=True)


def pending(jobs: Iterable[Job] | None = None) -> list[Occurrence]:
    """Each job's next occurrence, overdue or to come, in running order."""
    with snapshot():
        return _pending(JOBS.values() if jobs is None else jobs)


def _pending(jobs: Iterable[Job]) -> list[Occurrence]:
    cursors = dict(JobCursor.objects.values_list("job", "next_day"))
    found = [Occurrence(job, due_at) for job in jobs if (due_at := _next_due(job, cursors))]
    return sorted(found, key=_running_order)


def _running_order(item: Occurrence) -> tuple[datetime, int, str]:
    return item.due_at, item.job.order, item.job.name


def run_due() -> list[Occurrence]:
    """Runs all that fell due before now. A job that fails raises an alert and holds back only its lane."""
    return _run_before(clock.now(), simulated=False)


def simulate_until(moment: datetime) -> list[Occurrence]:
    """Runs all that is due before `moment`, each job with the clock at its hour. A failure is raised.

    Time starts from the clock as it stands, so call this before moving the clock to `moment`.
    """
    return _run_before(moment, simulated=True)


def _next_due(job: Job, cursors: dict[str, date]) -> datetime | None:
    if job.hour is None:
        return job.next_due() if job.next_due else None
    day = calendar.working_day_from(cursors.get(job.name) or clock.today())
    return clock.at(day, job.hour.on(day))


class _Writes:
    """Notes whether a job did more than read."""

    seen = False

    def __call__(self, execute: Callable[..., Any], sql: Any, *rest: Any) -> Any:
        self.seen = self.seen or not str(sql).startswith(("SELECT", "SAVEPOINT", "RELEASE"))
        return execute(sql, *rest)


@snapshot()
def _run_before(moment: datetime, *, simulated: bool) -> list[Occurrence]:
    start()
    done: list[Occurrence] = []
    held_lanes: set[str] = set()
    reached = clock.now()
    queue = _pending(JOBS.values())
    while True:
        item = next((item for item in queue if item.job.lane not in held_lanes and item not in done), None)
        if item is None or item.due_at >= moment:
            return done
        reached, writes = max(reached, item.due_at), _Writes()
        with clock.frozen(reached) if simulated else nullcontext(), audit.acting_as(""):
            if _attempt(item, writes, simulated=simulated):
                done.append(item)
            else:
                held_lanes.add(item.job.lane)
        if writes.seen or not simulated:
            forget()
            queue = _pending(JOBS.values())
        else:
            # Nobody else writes during a simulation, so the other jobs are due when they were.
            others = [other for other in queue if other.job is not item.job]
            queue = sorted([*others, *_pending([item.job])], key=_running_order)


def _attempt(item: Occurrence, writes: _Writes, *, simulated: bool) -> bool:
    job = item.job
    try:
        with at_one_moment() if job.reads_only else transaction.atomic():
            # Another worker may be busy in this lane, or may just have done this.
            if not simulated and not lock_name(f"timetable:{job.lane}", wait=False):
                return False
            if not simulated and _pending([job]) != [item]:
                return True
            try:
                with transaction.atomic():
                    _run(item, writes, skip=simulated and job.reads_only)
            except Wait as reason:
                # With the lane still ours, or this could cross with another worker's running the job.
                waiting = Text(_("%(job)s is waiting. %(reason)s"), job=job.label, reason=reason.text)
                alerts.raise_alert(_alert_key(job), waiting)
                return False
            return True
    except Exception as error:
        if simulated:
            raise
        if isinstance(error.__cause__, SerializationFailure):
            # A job that sees one moment was overtaken by another worker. The next tick takes it up.
            logger.info("Timetabled job %s was overtaken", job.name)
            return False
        logger.exception("Timetabled job %s failed", job.name)
        message = Text(
            _("%(job)s failed and will be tried again: %(error)s"), job=job.label, error=str(error)
        )
    alerts.raise_alert(_alert_key(job), message)
    return False


def _run(item: Occurrence, writes: _Writes, *, skip: bool) -> None:
    job, day = item.job, clock.day_of(item.due_at)
    if not skip:
        with connection.execute_wrapper(writes):
            job.run(day if job.hour else item.due_at)
    if job.hour:
        if not skip:
            JobRun.objects.create(job=job.name, day=day, due_at=item.due_at)
        JobCursor.objects.filter(job=job.name).update(next_day=day + calendar.DAY)
    alerts.clear_alert(_alert_key(job))


def _alert_key(job: Job) -> str:
    return f"timetable:{job.name}"
