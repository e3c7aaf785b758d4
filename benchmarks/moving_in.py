"""Loads the opening state of a market, and times it against the next day's session on that market."""

import csv
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks import clearing_day, portal
from benchmarks.market import DAY, DAY_BEFORE, Market, write_trades
from clearing.market import days
from clearing.models import PositionLine
from core import clock, queueing
from core.files import bundles
from core.files.source import Source
from core.loads.models import Load
from core.loads.services import load_now
from core.verification import verify
from kase_portal.runtime.scratch import Scratch

MARKET = Market(trades=1_000, members=40, clients=5_000, contract_types=5)
POSITIONS = 50_000
_EXECUTION_DATES = ("2025-06-16", "2025-09-15", "2025-12-15", "2026-03-16")
_MARGIN, _CONTRIBUTION = 10**10, 2_000_000


@dataclass(frozen=True)
class Timing:
    opening_seconds: float
    session_seconds: float

    @property
    def ratio(self) -> float:
        return self.opening_seconds / self.session_seconds


def measure(scratch: Scratch, rounds: int) -> Timing:
    """The round with the median ratio."""
    with TemporaryDirectory(prefix="kase-bench-") as home:
        folder = Path(home)
        for name, rows in _tables().items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        done = []
        for _round in range(rounds):
            with scratch.clean_copy():
                done.append(_move_in(folder))
    return sorted(done, key=lambda one: one.ratio)[rounds // 2]


def _move_in(folder: Path) -> Timing:
    with clock.frozen(days.closes_at(DAY_BEFORE)), queueing.suspended():
        start = perf_counter()
        load = load_now("opening", Source(bundles.pack_folder(folder), "opening"))
        opening_seconds = perf_counter() - start
    if load.state != Load.State.LOADED or PositionLine.objects.count() != POSITIONS:
        sys.exit(f"The opening state was not loaded: {load.reason} {load.faults[:3]}")
    portal.load(write_trades(folder / ".trades.csv", MARKET, DAY, MARKET.trades), DAY)
    clearing_day.pass_the_night()
    start = perf_counter()
    portal.hold_session(DAY)
    timing = Timing(opening_seconds, perf_counter() - start)
    with clock.frozen(days.closes_at(DAY)):
        if found := [difference for finding in verify() for difference in finding.differences]:
            sys.exit(f"verify found differences after moving in: {found[:5]}")
    return timing


def _tables() -> dict[str, Iterable[Sequence[object]]]:
    members, types = MARKET.member_codes, [f"T{number}" for number in range(MARKET.contract_types)]
    series = {kind: [f"F_{kind}_{quarter}" for quarter in range(len(_EXECUTION_DATES))] for kind in types}
    clients = [(members[number % len(members)], f"C{number}") for number in range(MARKET.clients)]
    money = len(members) * (_MARGIN + len(types) * _CONTRIBUTION)
    account = ["991349000006", "KZ91990KZT0000000001", "TESTKZKA", "Example Bank", "15"]
    return {
        "exchange": [
            ["day", "name", "bin", "iban", "bik", "bank", "kbe", "reserve_fund", "bank_balance"],
            [DAY_BEFORE, "Example Clearing JSC", *account, 0, money],
        ],
        "contract-types": [
            ["code", "tick", "tick_value", "guarantee", "maintenance_pct"],
            *([kind, "0.01", 10, _CONTRIBUTION, 75] for kind in types),
        ],
        "series": [
            ["code", "type", "execution_date", "price", "price_limit"],
            *(
                [code, kind, day, 520, 10]
                for kind in types
                for code, day in zip(series[kind], _EXECUTION_DATES, strict=True)
            ),
        ],
        "spreads": [
            ["series", "other_series", "rate"],
            *([*pair, 3000] for kind in types for pair in combinations(series[kind], 2)),
        ],
        "members": [["code", "name", "kind", "margin"], *([code, code, "bank", _MARGIN] for code in members)],
        "contributions": [
            ["member", "type", "amount"],
            *([code, kind, _CONTRIBUTION] for code in members for kind in types),
        ],
        "clients": [["member", "code", "name"], *([*client, f"Client {client[1]}"] for client in clients)],
        "positions": _positions(
            [*members, *map("/".join, clients)], [code for kind in types for code in series[kind]]
        ),
    }


def _positions(accounts: list[str], series: list[str]) -> Iterator[Sequence[object]]:
    random = Random(0)
    yield ["account", "series", "quantity"]
    for code in series:
        holders = random.sample(accounts, POSITIONS // len(series))
        for long, short in zip(holders[::2], holders[1::2], strict=True):
            quantity = random.randint(1, 100)
            yield [long, code, quantity]
            yield [short, code, -quantity]
