"""Hands stored work to Celery."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import transaction

_suspended: ContextVar[bool] = ContextVar("queueing_suspended", default=False)


@contextmanager
def suspended() -> Iterator[None]:
    """Queues nothing: a simulation must not reach the live broker."""
    token = _suspended.set(True)
    try:
        yield
    finally:
        _suspended.reset(token)


def enqueue(task: Any, *args: Any) -> None:
    """Queues the task once the transaction commits. A broker that is down is logged and no more.

    This only makes work start sooner: store what must be done, and let a periodic task pick up strays.
    """

    def send() -> None:
        task.apply_async(args, retry=False)

    if not _suspended.get():
        transaction.on_commit(send, robust=True)
