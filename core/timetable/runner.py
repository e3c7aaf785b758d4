"""Runs what is due, oldest first, each piece once, however many workers ask at the same time."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from datetime import date, datetime

from django.db import connection, transaction
from django.utils.translation import gettext_lazy as _
from psycopg.errors import SerializationFailure

from core import alerts, audit, calendar, clock
from core.models import Alert, JobCursor, JobRun
from core.reading import is_reading
from core.rules.text import Text
from core.snapshot import forget, snapshot
from core.states import at_one_moment, lock_name
from core.timetable.jobs import JOBS, Job, Occurrence, Wait
from core.writes import Writes

logger = logging.getLogger(__name__)

_attended: ContextVar[bool | None] = ContextVar("attended", default=None)


def start() -> None:
    """Puts daily jobs that have never run on the timetable, from today."""
    _started_cursors()


def _started_cursors() -> dict[str, date]:
    cursors, today = _cursors(), clock.today()
    new = [
        JobCursor(job=name, next_day=today) for name, job in JOBS.items() if job.hour and name not in cursors
    ]
    if not new:
        return cursors
    JobCursor.objects.bulk_create(new, ignore_conflicts=True)
    return _cursors()


def _cursors() -> dict[str, date]:
    return dict(JobCursor.objects.values_list("job", "next_day"))


def pending(jobs: Iterable[Job] | None = None) -> list[Occurrence]:
    """Each job's next occurrence, overdue or to come, in running order."""
    # A page that only reads keeps the calendar and the settings that it has.
    with nullcontext() if is_reading() else snapshot():
        return _pending(JOBS.values() if jobs is None else jobs, _cursors())


def _pending(jobs: Iterable[Job], cursors: dict[str, date]) -> list[Occurrence]:
    found = [Occurrence(job, due_at) for job in jobs if (due_at := _next_due(job, cursors))]
    return sorted(found, key=_running_order)


def _running_order(item: Occurrence) -> tuple[datetime, int, str]:
    return item.due_at, item.job.order, item.job.name


def run_due() -> list[Occurrence]:
    """Runs all that fell due before now. A job that fails raises an alert and holds back only its lane."""
    with _attending(True):
        return _run_before(clock.now(), simulated=False)


def simulate_until(moment: datetime, *, attended: bool = False) -> list[Occurrence]:
    """Runs all that is due before `moment`, each job with the clock at its hour. A failure is raised.

    Time starts from the clock as it stands, so call this before moving the clock to `moment`.
    With `attended`, jobs wait for people as they do live.
    """
    with _attending(attended):
        return _run_before(moment, simulated=True)


def is_attended() -> bool:
    """Whether anyone is there to answer work that would wait for a person's word.

    Nobody is while a program plays time through on a stopped clock, unless it says otherwise.
    """
    attended = _attended.get()
    return not clock.is_frozen() if attended is None else attended


@contextmanager
def _attending(attended: bool) -> Iterator[None]:
    token = _attended.set(attended)
    try:
        yield
    finally:
        _attended.reset(token)


def _next_due(job: Job, cursors: dict[str, date]) -> datetime | None:
    if job.hour is None:
        return job.next_due() if job.next_due else None
    day = calendar.working_day_from(cursors.get(job.name) or clock.today())
    return clock.at(day, job.hour.on(day))


@snapshot()
def _run_before(moment: datetime, *, simulated: bool) -> list[Occurrence]:
    done: list[Occurrence] = []
    held_lanes: set[str] = set()
    reached = clock.now()
    queue = _pending(JOBS.values(), _started_cursors())
    alerted = _alerted_jobs() if simulated and queue and queue[0].due_at < moment else set()
    while True:
        item = next((item for item in queue if item.job.lane not in held_lanes and item not in done), None)
        if item is None or item.due_at >= moment:
            return done
        job, reached, writes = item.job, max(reached, item.due_at), Writes()
        with clock.frozen(reached) if simulated else nullcontext(), audit.acting_as(""):
            ran = _simulate(item, writes, alerted) if simulated else _attempt(item)
        if ran:
            done.append(item)
        else:
            held_lanes.add(job.lane)
        if writes.tables or not simulated:
            forget()
            queue = _pending(JOBS.values(), _cursors())
        elif ran:
            # Nobody else writes during a simulation, so the other jobs are due when they were.
            again = _pending([job], {job.name: clock.day_of(item.due_at) + calendar.DAY})
            queue = sorted([*(other for other in queue if other.job is not job), *again], key=_running_order)


def _simulate(item: Occurrence, writes: Writes, alerted: set[str]) -> bool:
    """With no other worker about, it needs neither the lane's lock nor a second look at what is due."""
    job = item.job
    if job.reads_only:
        _move_cursor(item)
        return True
    try:
        with transaction.atomic():
            with connection.execute_wrapper(writes):
                _work(item)
            _record(item)
    except Wait as reason:
        _report_waiting(job, reason)
        return False
    if _alert_key(job) in alerted:
        alerts.clear_alert(_alert_key(job))
    return True


def _attempt(item: Occurrence) -> bool:
    job = item.job
    try:
        with at_one_moment() if job.reads_only else transaction.atomic():
            # Another worker may be busy in this lane, or may just have done this.
            if not lock_name(f"timetable:{job.lane}", wait=False):
                return False
            if _pending([job], _cursors()) != [item]:
                return True
            try:
                with transaction.atomic():
                    _work(item)
                    _record(item)
                    alerts.clear_alert(_alert_key(job))
            except Wait as reason:
                # With the lane still ours, or this could cross with another worker's running the job.
                _report_waiting(job, reason)
                return False
            return True
    except Exception as error:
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


def _work(item: Occurrence) -> None:
    item.job.run(clock.day_of(item.due_at) if item.job.hour else item.due_at)


def _record(item: Occurrence) -> None:
    if item.job.hour:
        JobRun.objects.create(job=item.job.name, day=clock.day_of(item.due_at), due_at=item.due_at)
        _move_cursor(item)


def _move_cursor(item: Occurrence) -> None:
    JobCursor.objects.filter(job=item.job.name).update(next_day=clock.day_of(item.due_at) + calendar.DAY)


def _report_waiting(job: Job, reason: Wait) -> None:
    waiting = Text(_("%(job)s is waiting. %(reason)s"), job=job.label, reason=reason.text)
    alerts.raise_alert(_alert_key(job), waiting)


def _alerted_jobs() -> set[str]:
    return set(Alert.objects.filter(cleared_at=None).values_list("key", flat=True))


def _alert_key(job: Job) -> str:
    return f"timetable:{job.name}"
