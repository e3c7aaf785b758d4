"""Counts what a request asks of the database."""

import re
from collections import Counter
from contextlib import contextmanager

from django.db import connection
from django.test.utils import CaptureQueriesContext

_BOOKKEEPING = re.compile("BEGIN|COMMIT|SAVEPOINT|RELEASE")
_VALUES = re.compile(r"'[^']*'|\b\d+\b")


@contextmanager
def statements():
    """A list that is filled when the block ends, without BEGIN, COMMIT and savepoints."""
    made = []
    with CaptureQueriesContext(connection) as captured:
        yield made
    made += [each["sql"] for each in captured if not _BOOKKEEPING.match(each["sql"])]


def most_repeated(made):
    """The statement that came most often with only its values changed, and how often."""
    return Counter(_VALUES.sub("?", sql) for sql in made).most_common(1)[0]
