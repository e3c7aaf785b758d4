"""Clears the same day on the floor and in the portal, each round on a fresh copy of the morning's data."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter

from django.db import connection

from benchmarks import floor, portal
from benchmarks.market import DAY, DAY_BEFORE, Market, open_market, write_trades
from benchmarks.meters import metered
from clearing.models import Session
from core import queueing
from kase_portal.runtime.database import connected_to
from kase_portal.runtime.postgres import Postgres
from kase_portal.runtime.roles import child_environment

_COPY = "kase_scratch_round"


@dataclass(frozen=True)
class Round:
    floor_seconds: float
    floor_cpu_seconds: float
    load_seconds: float
    session_seconds: float
    python_cpu_seconds: float
    postgres_cpu_seconds: float
    peak_mb: float
    postgres_peak_mb: float

    @property
    def seconds(self) -> float:
        return self.load_seconds + self.session_seconds


def build(market: Market, folder: Path) -> Path:
    """Opens the market, clears the day before on both sides, and returns the day's file."""
    with queueing.suspended():
        open_market(market)
    earlier = write_trades(folder / "day-before.csv", market, DAY_BEFORE, market.trades_the_day_before)
    portal.load(earlier, DAY_BEFORE)
    portal.hold_session(DAY_BEFORE)
    floor.prepare()
    floor.clear(earlier)
    floor.carry_over()
    return write_trades(folder / f"trades-{market.trades}.csv", market, DAY, market.trades)


def pass_the_night() -> None:
    """What autovacuum would have done by the morning."""
    _execute("VACUUM ANALYZE")


def clear_once(server: Postgres, file: Path) -> Round:
    with _copy_of_the_database(server) as url:
        _execute("CHECKPOINT")
        with metered(server) as floors:
            start = perf_counter()
            floor.clear(file)
            floor_seconds = perf_counter() - start
        _execute("CHECKPOINT")
        with metered(server) as ours:
            command = [sys.executable, "-m", portal.__name__, str(file), str(DAY)]
            timed = json.loads(subprocess.check_output(command, env=environment_for(url)))
        if found := floor.differences(Session.objects.get(day=DAY)):
            sys.exit(f"{len(found)} results differ (what, ours, the floor's): {found[:5]}")
    return Round(
        floor_seconds=floor_seconds,
        floor_cpu_seconds=floors.cpu_seconds,
        postgres_cpu_seconds=ours.cpu_seconds,
        postgres_peak_mb=ours.peak_mb,
        **timed,
    )


def environment_for(url: str) -> dict[str, str]:
    return {**child_environment(), "DATABASE_URL": url}


@contextmanager
def _copy_of_the_database(server: Postgres) -> Iterator[str]:
    connection.close()
    server.create_database(_COPY, template=connection.settings_dict["NAME"])
    try:
        with connected_to(server.url(_COPY)):
            yield server.url(_COPY)
    finally:
        server.drop_database(_COPY)


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
