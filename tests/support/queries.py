"""Counts what a request asks of the database."""

import re
from contextlib import contextmanager

from django.db import connection
from django.test.utils import CaptureQueriesContext

_BOOKKEEPING = re.compile("BEGIN|COMMIT|SAVEPOINT|RELEASE")


@contextmanager
def statements():
    """A list that is filled when the block ends, without BEGIN, COMMIT and savepoints."""
    made = []
    with CaptureQueriesContext(connection) as captured:
        yield made
    made += [each["sql"] for each in captured if not _BOOKKEEPING.match(each["sql"])]
