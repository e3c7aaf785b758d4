"""What PostgreSQL's processes use while something runs."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from threading import Event, Thread

import psutil

from kase_portal.runtime.postgres import Postgres

_SECONDS_BETWEEN_LOOKS = 0.1


@dataclass
class ServerUse:
    cpu_seconds: float = 0
    # The processes' own memory together. The shared buffers come on top.
    peak_mb: float = 0


@contextmanager
def metered(server: Postgres) -> Iterator[ServerUse]:
    postmaster, use, done = server.postmaster(), ServerUse(), Event()
    assert postmaster

    def watch() -> None:
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            use.peak_mb = max(use.peak_mb, _private_bytes(postmaster) / 2**20)

    before, watcher = _cpu_seconds(postmaster), Thread(target=watch)
    watcher.start()
    try:
        yield use
    finally:
        done.set()
        watcher.join()
    use.cpu_seconds = _cpu_seconds(postmaster) - before


def _cpu_seconds(postmaster: psutil.Process) -> float:
    """Processes that have ended are counted in the postmaster's times."""
    total = 0.0
    for process in (postmaster, *postmaster.children()):
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def _private_bytes(postmaster: psutil.Process) -> int:
    total = 0
    for process in postmaster.children():
        with suppress(psutil.Error):
            memory = process.memory_info()
            total += memory.rss - getattr(memory, "shared", 0)
    return total
