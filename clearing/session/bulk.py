"""Plans for statements that read a whole day.

PostgreSQL's statistics may not know the day or the session yet. It then expects one row where there are a
million, and chooses plans that take many times longer.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.backends.utils import CursorWrapper

_SET = "SELECT set_config(name, value, true) FROM unnest(%s::text[], %s::text[]) AS asked (name, value)"
# A plan that can't avoid what is switched off looks so costly that it would be compiled first.
_PLANNING = {"enable_nestloop": "off", "enable_indexscan": "off", "jit": "off"}


@contextmanager
def bulk_cursor(**more: str) -> Iterator[CursorWrapper]:
    """`more` are further settings of the planner. All are put back afterwards."""
    asked = _PLANNING | more
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(name) FROM unnest(%s::text[]) AS name", [list(asked)])
        before = [value for (value,) in cursor.fetchall()]
        cursor.execute(_SET, [list(asked), list(asked.values())])
        yield cursor
        cursor.execute(_SET, [list(asked), before])
