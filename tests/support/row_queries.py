"""Finds the queries that a request makes once for each row.

One row is enough to show such a query: it is made from inside a loop whose variable holds a row. Loops that
Python does not run itself, such as `map`, are found by the same statement coming thrice from one place.
"""

import dis
import re
import sys
from collections import Counter
from contextlib import contextmanager
from functools import cache, cached_property
from itertools import takewhile

from django.db import connection
from django.db.models import Model

from core import snapshot

_BOOKKEEPING = re.compile("BEGIN|COMMIT|SAVEPOINT|RELEASE|ROLLBACK")
_OURS = ("core", "members", "clearing", "repo", "kase_portal")
# Twice is a deal's seller and buyer.
_REPEATED = 3


@cache
def _loops(code):
    """Each loop's first and last offset, and its variables."""
    steps, found = list(dis.get_instructions(code)), []
    for place, step in enumerate(steps):
        if step.opname == "FOR_ITER":
            target = takewhile(lambda each: each.opname.startswith(("STORE", "UNPACK")), steps[place + 1 :])
            found.append((step.offset, step.argval, [each.argval for each in target]))
    return found


def _is_row(name, value):
    parts = value if isinstance(value, tuple) else [value]
    return name == "row" or any(isinstance(part, Model) for part in parts)


def _is_at_a_row(frame):
    names = [
        name for start, end, names in _loops(frame.f_code) if start < frame.f_lasti < end for name in names
    ]
    return any(_is_row(name, frame.f_locals.get(name)) for name in names)


def _reads_once(frame):
    """What the request remembers, or a page does, is read by whichever row asks first."""
    if frame.f_code is cached_property.__get__.__code__:
        return not isinstance(frame.f_locals["instance"], Model)
    return frame.f_globals is vars(snapshot)


def _stack():
    """From the query out to the test's client."""
    frame, frames = sys._getframe(2), []
    while frame and frame.f_globals.get("__name__") != "django.test.client":
        frames.append(frame)
        frame = frame.f_back
    return frames


@contextmanager
def queries_for_each_row():
    """A set that is filled with (table, the project's functions that asked for it, innermost first)."""
    found, times = set(), Counter()

    def watch(execute, sql, parameters, many, context):
        if not _BOOKKEEPING.match(sql):
            frames = _stack()
            place = sql, tuple((frame.f_code, frame.f_lasti) for frame in frames)
            times[place] += 1
            in_a_loop = any(map(_is_at_a_row, takewhile(lambda frame: not _reads_once(frame), frames)))
            if in_a_loop or times[place] == _REPEATED:
                names = (f"{frame.f_globals.get('__name__')}.{frame.f_code.co_name}" for frame in frames)
                table = re.search(r'FROM "?(\w+)|$', sql)[1]
                found.add((table, tuple(name for name in names if name.partition(".")[0] in _OURS)))
        return execute(sql, parameters, many, context)

    with connection.execute_wrapper(watch):
        yield found
