"""Queries whose SQL is written once in a process. Every call still asks the database.

Django takes several times longer to build a small query than PostgreSQL takes to answer it.
"""

from collections.abc import Callable
from contextvars import Context, ContextVar
from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import update_wrapper
from operator import itemgetter
from typing import Any, Generic, NoReturn, ParamSpec, TypeVar, cast

from django.db import connection
from django.db.models import Expression, Model, QuerySet, Value
from django.db.models.sql.compiler import SQLCompiler

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
Result = TypeVar("Result")

_is_compiling = ContextVar("is_compiling", default=False)


class _Slot(Expression):
    """Holds a value's place in the SQL. `read` gets the value from a call's arguments."""

    def __init__(self, read: Callable[[tuple[object, ...]], object], example: object = None) -> None:
        super().__init__(None if example is None else Value(_plain(example)).output_field)
        self.read = read

    def as_sql(self, compiler: SQLCompiler, connection: object) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class _Ids(_Slot):
    """For an `__in` filter, whose SQL would otherwise depend on how many there are."""

    def as_sql(self, compiler: SQLCompiler, connection: object) -> tuple[str, tuple[Any, ...]]:
        return "(SELECT unnest(%s::bigint[]))", (self,)


def _plain(value: object) -> object:
    if value is None:
        raise TypeError("A compiled query takes no None: it would need other SQL")
    return value.pk if isinstance(value, Model) else value


def each_time(read: Callable[[], Result]) -> Result:
    """For a filter of a compiled query: what `read()` gives at each call. Anywhere else it is `read()`."""
    return cast(Result, _Slot(lambda arguments: read())) if _is_compiling.get() else read()


@dataclass(frozen=True)
class _Written:
    rows: QuerySet[Any, Any]
    compiler: SQLCompiler
    sql: str
    values: tuple[object, ...]


class compiled(Generic[Arguments, Row]):
    """Decorates a function that returns a QuerySet; a call then gives its rows as a list.

    The function runs once, with stand-ins for its positional arguments. So it may only hand them on to
    filters and expressions, and must get the time and whatever else changes as an argument or by `each_time`.
    An argument is a plain value, a row, or a list of ids.
    """

    def __init__(self, build: Callable[Arguments, QuerySet[Any, Row]]) -> None:
        self._build: Callable[..., QuerySet[Any, Row]] = build
        self._written: _Written | None = None
        update_wrapper(self, build)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> list[Row]:
        statement = self.statement(*args, **kwargs)
        written: Any = self._written
        # Copies, as threads share the originals. Django then runs the statement and makes the rows as ever.
        compiler, query, rows = copy(written.compiler), copy(written.rows.query), written.rows.all()
        compiler.connection, compiler.as_sql = connection, lambda: statement
        query.get_compiler = lambda *args, **kwargs: compiler
        rows._query = query
        return list(rows)

    def first(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Row | None:
        return next(iter(self(*args, **kwargs)), None)

    def statement(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> tuple[str, list[object]]:
        if kwargs:
            raise TypeError("A compiled query takes its arguments by position")
        if self._written is None:
            # In a context of its own, where nothing that this request has read is remembered.
            self._written = Context().run(self._write, args)
        values = self._written.values
        return self._written.sql, [
            _plain(one.read(args)) if isinstance(one, _Slot) else one for one in values
        ]

    def _write(self, examples: tuple[object, ...]) -> _Written:
        _is_compiling.set(True)
        slots = [
            _Ids(itemgetter(place)) if isinstance(example, list) else _Slot(itemgetter(place), example)
            for place, example in enumerate(examples)
        ]
        with connection.execute_wrapper(_refuse_to_read):
            rows = self._build(*slots)
        compiler = rows.query.get_compiler(rows.db)
        sql, values = compiler.as_sql()
        if any(isinstance(value, date) and value not in (date.min, date.max) for value in values):
            raise TypeError(f"{self._build.__qualname__} would keep its date for ever: use each_time")
        return _Written(rows, compiler, sql, tuple(values))


def _refuse_to_read(*statement: object) -> NoReturn:
    raise TypeError("A compiled query would keep what it has read for ever: use each_time")
