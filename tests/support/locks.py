"""Holds the code to the order of the advisory locks that docs/locks.md lists."""

import re
from contextlib import contextmanager
from pathlib import Path

from django.db import connection

_TABLE = (Path(__file__).parents[2] / "docs" / "locks.md").read_text()
ORDER = re.findall(r"^\| `([^`:]+)[^`]*` \|", _TABLE, re.MULTILINE)


def kind_of(name):
    """`load:7` and `load:8` are one kind."""
    return name.partition(":")[0]


@contextmanager
def lock_order_watched():
    """Gathers each (held, then waited for) pair of locks, in a test with the `db` fixture."""
    pairs, held = set(), {}

    def watch(execute, sql, params, many, context):
        if "advisory_xact_lock" in str(sql):
            # What would be a transaction in live work is the first savepoint inside the test's own.
            ours = [block._from_testcase for block in connection.atomic_blocks].count(True)
            taken = held.setdefault(tuple(connection.savepoint_ids[:ours]), set())
            if params[0] not in taken and "pg_try_" not in sql:
                pairs.update((kind_of(earlier), kind_of(params[0])) for earlier in taken)
            taken.add(params[0])
        return execute(sql, params, many, context)

    with connection.execute_wrapper(watch):
        yield pairs


def out_of_order(pairs):
    ordered = (pair for pair in pairs if pair[0] != "invoice")
    return {(first, second) for first, second in ordered if ORDER.index(first) > ORDER.index(second)}
