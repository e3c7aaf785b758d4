"""Ways to learn a refusal's code, and that it left no trace."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from threading import Event

import pytest
from django.db import connection, transaction

from core.files.faults import FaultyRows
from core.refusals import Refusal

# Money moves only through the journal, and every change of state is in the audit trail.
_TRACES = """
    SELECT (SELECT count(*) FROM members_entry), (SELECT count(*) FROM core_auditevent),
        (SELECT count(*) FROM members_notice)
"""


def _traces():
    with connection.cursor() as cursor:
        return cursor.execute(_TRACES).fetchone()


def code_of(work, *args, **kwargs):
    """For a file with one faulty row, the code is that row's."""
    with pytest.raises(Refusal) as caught:
        work(*args, **kwargs)
    if isinstance(caught.value, FaultyRows):
        (fault,) = caught.value.faults
        return fault.refusal.code
    return caught.value.code


def refused(work, *args, **kwargs):
    """Also checks that nothing was booked, recorded or told."""
    before = _traces()
    code = code_of(work, *args, **kwargs)
    assert _traces() == before
    return code


def codes_during(work, *args, **kwargs):
    """For pages, jobs and statements, which catch a refusal and keep only its words."""
    codes, make = [], Refusal.__init__

    def note(refusal, code, /, *args, **kwargs):
        codes.append(code)
        make(refusal, code, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Refusal, "__init__", note)
        work(*args, **kwargs)
    return codes


@contextmanager
def another_caller(step, until=None):
    """Takes the step on another connection, and commits it when the block ends, or once `until` returns."""
    taken, ended = Event(), Event()

    def work():
        with closing(connection), transaction.atomic():
            step()
            taken.set()
            (until or ended.wait)()

    with ThreadPoolExecutor(1) as other:
        done = other.submit(work)
        try:
            assert taken.wait(timeout=30)
            yield
        finally:
            ended.set()
            done.result()
