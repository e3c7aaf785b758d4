"""Trades by FIX, from the first report sent to the last acknowledgement. As a program, it is the gateway."""

import csv
import signal
import subprocess
import sys
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from time import perf_counter

import psutil

from benchmarks import set_up_django

if __name__ == "__main__":
    set_up_django()

from django.core.management import call_command

from benchmarks import fix_service
from benchmarks.clearing_day import environment_for
from benchmarks.market import DAY, Market, open_market, write_trades
from clearing.market import days
from clearing.models import Trade
from core import clock, queueing
from kase_portal.runtime.system import dies_with_parent, wait_until

REPORTS = 5000


@dataclass(frozen=True)
class FixRate:
    reports_per_second: float
    gateway_cpu_seconds: float


def measure(database_url: str, folder: Path) -> FixRate:
    """On an empty database."""
    market = Market(REPORTS)
    open_market(market)
    with write_trades(folder / "fix.csv", market, DAY, REPORTS).open() as file:
        reports = [
            fix_service.report(trade_id, datetime.fromisoformat(time).replace(tzinfo=clock.ALMATY), *terms)
            for trade_id, time, *terms in list(csv.reader(file))[1:]
        ]
    with fix_service.running() as service:
        command = [sys.executable, "-m", __spec__.name, fix_service.write_settings(folder, service.port)]
        environment, acks = environment_for(database_url), service.received["AR"]
        with subprocess.Popen(
            command, env=environment, preexec_fn=dies_with_parent(signal.SIGTERM)
        ) as gateway:
            try:
                if not wait_until(lambda: service.received["AD"], 120):
                    raise RuntimeError("The FIX gateway did not log on")
                process = psutil.Process(gateway.pid)
                cpu, start = sum(process.cpu_times()[:2]), perf_counter()
                service.send(*reports)
                wait_until(lambda: len(acks) >= len(reports), 600, 0.02)
                rate = FixRate(len(acks) / (perf_counter() - start), sum(process.cpu_times()[:2]) - cpu)
            finally:
                gateway.terminate()
    if not len(reports) == Trade.objects.count() == sum(ack[939] == "0" for ack in acks):
        raise RuntimeError("Not every FIX report was stored and acknowledged once")
    return rate


if __name__ == "__main__":
    with clock.frozen(days.closes_at(DAY)), queueing.suspended():
        call_command("fix", sys.argv[1])
