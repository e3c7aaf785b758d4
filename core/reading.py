"""For a request that writes nothing: it sees the books at one moment, and reads each shared thing once.

Nothing outlives the `reading()` block, and outside one every call goes to the database.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Model, QuerySet

from core.states import at_one_moment

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Row = TypeVar("Row", bound=Model)

_read: ContextVar[dict[Hashable, Any] | None] = ContextVar("reading", default=None)


@contextmanager
def reading() -> Iterator[None]:
    token = _read.set({})
    try:
        with at_one_moment():
            yield
    finally:
        _read.reset(token)


def shared(read: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Inside `reading()`, calls `read` once for the same arguments."""

    @wraps(read)
    def once(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        known = _read.get()
        if known is None:
            return read(*args, **kwargs)
        key = (read, args, tuple(kwargs.items()))
        if key not in known:
            known[key] = read(*args, **kwargs)
        return known[key]

    return once


def count_together(queries: Sequence[QuerySet[Any, Any]]) -> list[int]:
    """The length of each, in one statement."""
    columns: list[str] = []
    values: list[Any] = []
    for rows in queries:
        try:
            bare = rows if rows.query.is_sliced else rows.order_by()
            sql, parameters = bare.values("pk").query.sql_with_params()
        except EmptyResultSet:
            columns.append("0")
        else:
            columns.append(f"(SELECT count(*) FROM ({sql}) counted)")
            values += parameters
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(columns)}", values)
        return list(cursor.fetchone())


@dataclass(frozen=True, eq=False)
class Tallied(Generic[Row]):
    tally: "Tally"
    query: Callable[[Any], QuerySet[Row]]

    def count(self, subject: Any) -> int:
        return self.query(subject).count() if _read.get() is None else self.tally.counts(subject)[self]

    @shared
    def rows(self, subject: Any) -> QuerySet[Row]:
        """Costs no query where the tally has found none."""
        rows = self.query(subject)
        return rows if _read.get() is None or self.count(subject) else rows.none()


class Tally:
    """A first page asks after many kinds of row, and most have none. One statement counts them all."""

    def __init__(self) -> None:
        self._kinds: list[Tallied[Any]] = []

    def add(self, query: Callable[[Any], QuerySet[Row]]) -> Tallied[Row]:
        self._kinds.append(kind := Tallied(self, shared(query)))
        return kind

    @shared
    def counts(self, subject: Any) -> dict[Tallied[Any], int]:
        found = count_together([kind.query(subject) for kind in self._kinds])
        return dict(zip(self._kinds, found, strict=True))
