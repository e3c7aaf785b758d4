"""Bounds every wait for a lock in the database, whether on a name, a row or a table."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import Any

from django.db import connection
from django.utils.translation import gettext_lazy as _
from psycopg.errors import DeadlockDetected, LockNotAvailable

from core.refusals import Refusal

BUSY = _(
    "The portal is busy with other work, so your request was not carried out. Try again in a few seconds."
)

# Workers and commands can outwait a clearing session.
_BACKGROUND_SECONDS = 120
REQUEST_SECONDS = 5
# Of a web process's threads, so many may wait that long. The rest are kept for readers.
WAITING_PLACES = 10
_CROWDED_SECONDS = 0.5
_STALLED_SECONDS = 0.01

_NEVER_WAITS = ("SAVEPOINT", "RELEASE", "ROLLBACK", "SET ")

_places_for_files = threading.BoundedSemaphore(3)
# None outside a request.
_has_place_for_file: ContextVar[bool | None] = ContextVar("has_place_for_file", default=None)


class _NoPlace(Refusal):
    http_status = 503


def is_busy(error: BaseException) -> bool:
    """Whether the database gave up waiting for a lock. The transaction is undone, and may be tried again.

    It is no Refusal on purpose: whoever catches those would take it for a verdict on a row or a request.
    """
    return isinstance(error.__cause__ or error, LockNotAvailable | DeadlockDetected)


def bound_new_connection(connection: Any, **_details: object) -> None:
    _limit(connection, _BACKGROUND_SECONDS)


@contextmanager
def briefly() -> Iterator[None]:
    """For a request, whose sender is waiting and whose thread others need."""
    token = _has_place_for_file.set(False)
    try:
        with connection.execute_wrapper(_execute_briefly):
            yield
    finally:
        if _has_place_for_file.get():
            _places_for_files.release()
        _has_place_for_file.reset(token)


def take_place_for_file() -> None:
    """Until the request ends. Reading a file takes seconds, so few of a web process's threads may do it."""
    if _has_place_for_file.get() is False:
        if not _places_for_files.acquire(blocking=False):
            raise _NoPlace("busy", BUSY)
        _has_place_for_file.set(True)


class _WaitingRoom:
    """This process's statements that may be waiting for a lock, with when each began."""

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._since: dict[int, float] = {}

    @contextmanager
    def place(self) -> Iterator[float]:
        """Gives the seconds that the statement may wait. One that finds its lock free needs none."""
        thread = threading.get_ident()
        with self._guard:
            if len(self._since) < WAITING_PLACES:
                seconds: float = REQUEST_SECONDS
                self._since[thread] = monotonic()
            elif monotonic() - min(self._since.values()) < _CROWDED_SECONDS:
                seconds = _CROWDED_SECONDS
            else:
                seconds = _STALLED_SECONDS
        try:
            yield seconds
        finally:
            with self._guard:
                self._since.pop(thread, None)


_room = _WaitingRoom()


def _execute_briefly(execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: Any) -> Any:
    if not _may_wait(str(sql).lstrip("( \n")):
        return execute(sql, params, many, context)
    database = context["connection"]
    with _room.place() as seconds:
        _limit(database, seconds, local=database.in_atomic_block)
        try:
            return execute(sql, params, many, context)
        finally:
            if not database.in_atomic_block and not database.connection.closed:
                _limit(database, _BACKGROUND_SECONDS)


def _may_wait(sql: str) -> bool:
    if sql.startswith(("SELECT", "WITH")):
        return any(word in sql for word in ("pg_advisory", " FOR ", "UPDATE", "INSERT", "DELETE"))
    return not sql.startswith(_NEVER_WAITS)


def _limit(database: Any, seconds: float, *, local: bool = False) -> None:
    # Past Django's cursor, whose wrappers would bring it back here.
    with database.wrap_database_errors:
        database.connection.execute(f"SET {'LOCAL ' if local else ''}lock_timeout = {round(seconds * 1000)}")
