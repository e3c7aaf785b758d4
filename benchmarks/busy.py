"""Order checks while the day's session holds the books, and writers queue behind it."""

import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

from django.db import connection

from benchmarks import portal, web
from benchmarks.clearing_day import environment_for
from benchmarks.market import DAY
from kase_portal.runtime.system import wait_until

WRITERS = 16
_SECONDS_BEFORE_RETRY = 0.5
_WARMING_CALLERS = 40
_LOCKS = "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND granted = %s"


@dataclass(frozen=True)
class Checks:
    p99_ms: float
    count: int
    # Fewer than all, if one web process has taken more than it has places for. The rest keep trying.
    writers_waiting: int


def order_checks_during_the_session(database_url: str, port: int) -> Checks:
    """Clears the day. Checks are timed from when the writers have queued until the session has committed."""
    headers, orders, over = web.trading_system(), web.random_orders(), Event()
    command = [sys.executable, "-m", portal.__name__, str(DAY)]
    _warm(port, headers, next(orders))
    with (
        subprocess.Popen(command, env=environment_for(database_url)) as session,
        ThreadPoolExecutor(WRITERS) as pool,
    ):
        try:
            if not wait_until(lambda: _locks(granted=True) > 0, 120, 0.01):
                sys.exit("The session did not take the books")
            writers = [pool.submit(_write, port, headers, over) for _ in range(WRITERS)]
            wait_until(lambda: _locks(granted=False) >= WRITERS, 1, 0.02)
            waiting = _locks(granted=False)
            times = list(_check_until_cleared(port, headers, orders, session))
            session.wait()
        finally:
            over.set()
    if session.returncode or not times or not all(writer.result() for writer in writers):
        sys.exit("The session failed or ended before any check, or a writer was never served")
    return Checks(web.percentile(times, 99), len(times), waiting)


def _warm(port: int, headers: dict[str, str], order: bytes) -> None:
    """The idle checks have used one thread of one process. A server in use has them all connected."""

    def check(_number: int) -> None:
        with web.connected(port) as site:
            web.time_request(site, web.ORDER_CHECK, headers, order)

    with ThreadPoolExecutor(_WARMING_CALLERS) as pool:
        list(pool.map(check, range(5 * _WARMING_CALLERS)))


def _check_until_cleared(
    port: int, headers: dict[str, str], orders: Iterator[bytes], session: subprocess.Popen[bytes]
) -> Iterator[float]:
    with web.connected(port) as site:
        while session.poll() is None:
            try:
                yield web.time_request(site, web.ORDER_CHECK, headers, next(orders))
            except web.Refused as refusal:
                if "trading_closed" in str(refusal):
                    return
                raise


def _write(port: int, headers: dict[str, str], over: Event) -> bool:
    """Tries again when told that the portal is busy, and once more after the session. True once served."""
    while True:
        is_last = over.is_set()
        try:
            with web.connected(port) as site:
                web.time_request(site, "/api/v1/writer/", headers, b"{}")
        except web.Refused as refusal:
            if '"busy"' not in str(refusal):
                raise
            if is_last:
                return False
            over.wait(_SECONDS_BEFORE_RETRY)
        else:
            return True


def _locks(*, granted: bool) -> int:
    with connection.cursor() as cursor:
        cursor.execute(_LOCKS, [granted])
        return cursor.fetchone()[0]
