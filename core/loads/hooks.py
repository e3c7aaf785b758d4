"""What a kind of file may know of its load, and add to its page."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from core.hooks import Hook
from core.loads.models import Load
from core.web.blocks import Block, Button

# Shown at the top of a load's page, and among its buttons.
load_blocks: Hook[[Load], list[Block]] = Hook()
load_buttons: Hook[[Load], list[Button]] = Hook()

_running: ContextVar[Load | None] = ContextVar("running_load", default=None)


def running_load() -> Load | None:
    """The load whose rows are being stored or previewed by this thread."""
    return _running.get()


@contextmanager
def running(load: Load) -> Iterator[None]:
    token = _running.set(load)
    try:
        yield
    finally:
        _running.reset(token)
