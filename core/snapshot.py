"""Reads small, slow-moving tables once per request or job, with no cache that could go stale."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

Result = TypeVar("Result")

_memo: ContextVar[dict[Any, Any] | None] = ContextVar("snapshot", default=None)


@contextmanager
def snapshot() -> Iterator[None]:
    token = _memo.set({})
    try:
        yield
    finally:
        _memo.reset(token)


def remembered(read: Callable[[], Result]) -> Callable[[], Result]:
    """Inside a `snapshot()`, calls `read` once; outside one, every time."""

    @wraps(read)
    def cached() -> Result:
        memo = _memo.get()
        if memo is None:
            return read()
        if read not in memo:
            memo[read] = read()
        return memo[read]

    return cached


def forget() -> None:
    """To be called after writing to a remembered table."""
    if memo := _memo.get():
        memo.clear()
