"""For a request that writes nothing: it sees the books at one moment, and reads each shared thing once.

Nothing outlives the `reading()` block, and outside one every call goes to the database.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import wraps
from typing import Any, Generic, ParamSpec, TypeVar

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Model, QuerySet

from core.compiled import compiled
from core.states import at_one_moment

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Row = TypeVar("Row", bound=Model)
_Statement = tuple[str, Sequence[Any]]

_read: ContextVar[dict[Hashable, Any] | None] = ContextVar("reading", default=None)


@contextmanager
def reading() -> Iterator[None]:
    token = _read.set({})
    try:
        with at_one_moment():
            yield
    finally:
        _read.reset(token)


def is_reading() -> bool:
    return _read.get() is not None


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
    return _count([_statement_of(rows) for rows in queries])


def _keys(rows: QuerySet[Any, Any]) -> QuerySet[Any, Any]:
    return (rows if rows.query.is_sliced else rows.order_by()).values("pk")


def _statement_of(rows: QuerySet[Any, Any]) -> _Statement:
    try:
        return _keys(rows).query.sql_with_params()
    except EmptyResultSet:
        return "SELECT WHERE false", ()


def _count(statements: Sequence[_Statement]) -> list[int]:
    columns = ", ".join(f"(SELECT count(*) FROM ({sql}) counted)" for sql, _values in statements)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns}", [value for _sql, values in statements for value in values])
        return list(cursor.fetchone())


@dataclass(frozen=True, eq=False)
class Tallied(Generic[Row]):
    tally: "Tally"
    query: Callable[[Any], QuerySet[Row]]
    _read: Callable[[Any], Iterable[Row]]

    def count(self, subject: Any) -> int:
        return self.tally.counts(subject)[self] if is_reading() else self.query(subject).count()

    def is_known_empty(self, subject: Any) -> bool:
        return is_reading() and not self.count(subject)

    @shared
    def found(self, subject: Any) -> list[Row]:
        """Costs no query where the tally has found none."""
        return [] if self.is_known_empty(subject) else list(self._read(subject))

    def rows(self, subject: Any) -> QuerySet[Row]:
        """Like `found`, for a caller that narrows or extends the query."""
        rows = self.query(subject)
        return rows.none() if self.is_known_empty(subject) else rows


class Tally:
    """A first page asks after many kinds of row, and most have none. One statement counts them all.

    If it `is_compiled`, its queries are under the rules of `core.compiled`.
    """

    def __init__(self, *, is_compiled: bool = False) -> None:
        self._is_compiled = is_compiled
        self._statements: dict[Tallied[Any], Callable[[Any], _Statement]] = {}

    def add(self, query: Callable[[Any], QuerySet[Row]]) -> Tallied[Row]:
        kind = Tallied(self, query, compiled(query) if self._is_compiled else query)
        if self._is_compiled:
            self._statements[kind] = compiled(lambda subject: _keys(query(subject))).statement
        else:
            self._statements[kind] = lambda subject: _statement_of(query(subject))
        return kind

    @shared
    def counts(self, subject: Any) -> dict[Tallied[Any], int]:
        found = _count([statement(subject) for statement in self._statements.values()])
        return dict(zip(self._statements, found, strict=True))
