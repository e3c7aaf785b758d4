"""Hands stored work to Celery."""

from typing import Any

from django.db import transaction


def enqueue(task: Any, *args: Any) -> None:
    """Queues the task once the transaction commits. A broker that is down is logged and no more.

    This only makes work start sooner: store what must be done, and let a periodic task pick up strays.
    """

    def send() -> None:
        task.apply_async(args, retry=False)

    transaction.on_commit(send, robust=True)
