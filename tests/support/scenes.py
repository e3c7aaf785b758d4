"""Builds a scene that many tests start from once in a process, and afterwards copies its rows back in."""

from copy import deepcopy
from functools import wraps

from django.conf import UserSettingsHolder, settings
from django.db import connection

from core import clock

_WRITES = "SELECT relid::regclass::text, n_tup_ins + n_tup_upd + n_tup_del FROM pg_stat_xact_user_tables"


def scene(build):
    """For a function of the `exchange_clock` that changes only the database and that clock.

    Each test gets its own copy of what it returns. A test that has already written rows, or changed
    Django's settings, or that commits, has it built afresh.
    """
    kept = {}

    @wraps(build)
    def enter(exchange_clock):
        if not _is_untouched():
            return build(exchange_clock)
        if (start := clock.now()) in kept:
            tables, result, its_clock, end = kept[start]
            _put_back(tables)
            exchange_clock.set(end.isoformat())
            return deepcopy(result, {id(its_clock): exchange_clock})
        before = set(_ask(_WRITES))
        result = build(exchange_clock)
        tables = {table: _rows_of(table) for table, _count in set(_ask(_WRITES)) - before}
        kept[start] = (
            tables,
            deepcopy(result, {id(exchange_clock): exchange_clock}),
            exchange_clock,
            clock.now(),
        )
        return result

    return enter


def _is_untouched():
    has_own_settings = isinstance(settings._wrapped, UserSettingsHolder)
    has_written = _ask("SELECT pg_current_xact_id_if_assigned()") != [(None,)]
    return connection.in_atomic_block and not (has_own_settings or has_written)


def _ask(query):
    with connection.cursor() as cursor:
        return cursor.execute(query).fetchall()


def _rows_of(table):
    with connection.cursor() as cursor, cursor.copy(f"COPY {table} TO STDOUT") as copy:
        return b"".join(copy)


def _put_back(tables):
    with connection.cursor() as cursor:
        # The triggers' work is among the rows.
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute("; ".join(f"DELETE FROM {table}" for table in tables))
        for table, rows in tables.items():
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                copy.write(rows)
        # Or the process would remember the market's terms from the last test.
        cursor.execute("UPDATE limits_stamp SET token = gen_random_uuid()")
        cursor.execute("SET LOCAL session_replication_role = origin")
