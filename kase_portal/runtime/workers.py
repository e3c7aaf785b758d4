"""The worker role: a Celery worker for the exchange's work, one for the timetable, one for members' files.

A queue of its own is not enough for the timetable, as long loads and big workbooks can fill every process.
"""

import gc
import os
import signal
import sys
from contextlib import suppress

import django

from kase_portal.celery import app
from kase_portal.runtime.system import dies_with_parent

_ALONE = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
_FOR_THE_TIMETABLE = ["--hostname=timetable@%h", "--queues=timetable", "--concurrency=1"]
_FOR_MEMBERS_FILES = ["--hostname=members@%h", "--queues=members", "--concurrency=1"]


def run(processes: int) -> int:
    """When one worker ends the others are stopped, so that the role is started again whole."""
    # Imported before forking, so that they share the time and the memory.
    gc.disable()
    django.setup()
    gc.freeze()
    gc.enable()
    running = {
        _fork([f"--concurrency={processes}", "--exclude-queues=members"]),
        _fork(_FOR_THE_TIMETABLE),
        _fork(_FOR_MEMBERS_FILES),
    }
    asked_to_stop = False

    def tell_workers_to_end() -> None:
        for pid in running:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)

    def stop(*_details: object) -> None:
        nonlocal asked_to_stop
        asked_to_stop = True
        tell_workers_to_end()

    for how in (signal.SIGINT, signal.SIGTERM):
        signal.signal(how, stop)
    while running:
        # As a container's first process, this one also inherits orphans.
        if (pid := os.wait()[0]) in running:
            running.remove(pid)
            if not asked_to_stop:
                tell_workers_to_end()
    return 0 if asked_to_stop else 1


def _fork(options: list[str]) -> int:
    if pid := os.fork():
        return pid
    if follow_parent := dies_with_parent(signal.SIGTERM):
        follow_parent()
    sys.exit(app.start(["--quiet", "worker", *options, *_ALONE]))


if __name__ == "__main__":
    sys.exit(run(int(sys.argv[1])))
