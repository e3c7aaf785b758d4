"""The portal's side: the services that a worker calls.

As a program, it holds a day's session in a fresh process. Given a file too, it loads that and times both.
"""

import json
import resource
import sys
from datetime import date
from pathlib import Path
from time import perf_counter, process_time

from benchmarks import set_up_django

if __name__ == "__main__":
    set_up_django()

from clearing.market import days
from clearing.models import Certificate
from clearing.session.run import run_session
from core import clock, queueing
from core.files.source import Source
from core.loads.models import Load
from core.loads.services import load_now


def load(file: Path, day: date) -> None:
    with clock.frozen(days.closes_at(day)), queueing.suspended():
        done = load_now("trades", Source(file.read_bytes(), file.name))
    if done.state != Load.State.LOADED:
        raise RuntimeError(f"{file.name} was not loaded: {done.reason} {done.faults[:3]}")


def hold_session(day: date) -> list[Certificate]:
    """The certificates, read back after the session has committed."""
    with clock.frozen(days.closes_at(day)), queueing.suspended():
        run_session(day)
    return list(Certificate.objects.filter(day=day))


def _peak_bytes() -> int:
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux, getrusage would include the peak of the process that started this one.
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024


def _time_one_day(file: Path, day: date) -> dict[str, float]:
    cpu, start = process_time(), perf_counter()
    load(file, day)
    loaded = perf_counter()
    hold_session(day)
    return {
        "load_seconds": loaded - start,
        "session_seconds": perf_counter() - loaded,
        "python_cpu_seconds": process_time() - cpu,
        "peak_mb": _peak_bytes() / 2**20,
    }


if __name__ == "__main__":
    match sys.argv[1:]:
        case [day]:
            hold_session(date.fromisoformat(day))
        case [file, day]:
            print(json.dumps(_time_one_day(Path(file), date.fromisoformat(day))))
