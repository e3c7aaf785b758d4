"""One whole run: each measure in turn, a line for each, and at the end all the figures as JSON."""

import json
import os
import sys
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import clearing_day, fix_rate, fix_service, moving_in, portal, throughput, web
from benchmarks.clearing_day import Round
from benchmarks.market import DAY, Market, midday
from clearing.market import days
from clearing.models import PositionLine
from core import clock, queueing
from core.verification import verify
from kase_portal.runtime.scratch import Scratch, scratch_database

Figures = dict[str, Any]


def run(trades: int, rounds: int, *, only_clearing: bool) -> None:
    market = Market(trades)
    figures: Figures = {"trades": trades, "cores": os.cpu_count(), "load_average_before": os.getloadavg()[0]}
    with TemporaryDirectory(prefix="kase-bench-") as home, scratch_database(durable=True) as scratch:
        file, full = _clear(scratch, market, Path(home), rounds)
        figures |= _against_the_floor(full)
        if not only_clearing:
            with scratch.clean_copy():
                smaller = replace(market, trades=max(trades // 10, 50))
                figures |= _growth(full, _clear(scratch, smaller, Path(home), rounds)[1])
            figures |= _use_the_market(scratch, market, file)
            figures |= _move_in(scratch, rounds)
            figures |= _by_fix(scratch)
    figures["load_average_after"] = os.getloadavg()[0]
    print(json.dumps(_rounded(figures)))


def run_moving_in(rounds: int) -> None:
    with scratch_database(durable=True) as scratch:
        print(json.dumps(_rounded({**_move_in(scratch, rounds), "load_average_after": os.getloadavg()[0]})))


def run_fix() -> None:
    with scratch_database(durable=True) as scratch:
        print(json.dumps(_rounded({**_by_fix(scratch), "load_average_after": os.getloadavg()[0]})))


def _by_fix(scratch: Scratch) -> Figures:
    if missing := fix_service.what_is_missing():
        _say(f"FIX is not measured. {missing}")
        return {}
    with TemporaryDirectory(prefix="kase-bench-") as home, scratch.clean_copy():
        rate = fix_rate.measure(scratch.url, Path(home))
    _say(
        f"FIX: {rate.reports_per_second:.0f} reports a second, stored and acknowledged; "
        f"the gateway used {rate.gateway_cpu_seconds:.1f} s of processor time for {fix_rate.REPORTS:,}"
    )
    return {f"fix_{name}": value for name, value in asdict(rate).items()}


def _move_in(scratch: Scratch, rounds: int) -> Figures:
    one = moving_in.measure(scratch, rounds)
    _say(
        f"Opening state over a session on its market: {one.ratio:.2f}x, "
        f"{one.opening_seconds:.2f} s over {one.session_seconds:.2f} s (must 3x)"
    )
    return {
        "opening_ratio": one.ratio,
        "opening_seconds": one.opening_seconds,
        "opening_session_seconds": one.session_seconds,
    }


def _clear(scratch: Scratch, market: Market, folder: Path, rounds: int) -> tuple[Path, Round]:
    """The day's file, and the round whose ratio to the floor is the median."""
    _say(f"Building {market.members} members, {market.clients:,} clients and {market.trades:,} trades")
    file = clearing_day.build(market, folder)
    clearing_day.pass_the_night()
    done = []
    for number in range(1, rounds + 1):
        done.append(one := clearing_day.clear_once(scratch.server, file))
        _say(
            f"  Round {number}: load {one.load_seconds:.2f} s + session {one.session_seconds:.2f} s, "
            f"floor {one.floor_seconds:.2f} s; the results agree"
        )
    return file, sorted(done, key=lambda one: one.seconds / one.floor_seconds)[rounds // 2]


def _against_the_floor(one: Round) -> Figures:
    ratio = one.seconds / one.floor_seconds
    _say(f"Load and session over the floor: {ratio:.2f}x (must 4x, aim 1.5x)")
    _say(
        f"  Processor time: Python {one.python_cpu_seconds:.1f} s + PostgreSQL "
        f"{one.postgres_cpu_seconds:.1f} s, floor {one.floor_cpu_seconds:.1f} s"
    )
    _say(
        f"Peak memory: {one.peak_mb:.0f} MB (must be under 1 GB); PostgreSQL's {one.postgres_peak_mb:.0f} MB"
    )
    return {"floor_ratio": ratio, "seconds": one.seconds, **asdict(one)}


def _growth(full: Round, tenth: Round) -> Figures:
    time, memory = full.seconds / tenth.seconds, full.peak_mb / tenth.peak_mb
    _say(f"Over a tenth of the trades: {time:.1f}x the time (must 12x), {memory:.1f}x the memory")
    return {
        "time_growth": time,
        "memory_growth": memory,
        "tenth_seconds": tenth.seconds,
        "tenth_peak_mb": tenth.peak_mb,
    }


def _use_the_market(scratch: Scratch, market: Market, file: Path) -> Figures:
    """Goes through the day once more, stopping to measure while it is open and after it is cleared."""
    portal.load(file, DAY)
    with clock.frozen(midday(DAY)), queueing.suspended():
        with web.serving(scratch.url, clock.now()) as port:
            check = web.order_checks(port)
            _say(f"Order check, p99 over an empty endpoint's: {_written(check)} (must 3x, aim 1.5x)")
            trading = web.pages(port, market, web.PAGES_WHILE_TRADING)
        repo, postings = throughput.repo_orders(), throughput.postings_per_second()
    _say(f"Repo orders: {repo.orders_per_second:.0f} a second, striking {repo.deals} deals")
    _say(f"Ledger postings: {postings:.0f} a second")
    portal.hold_session(DAY)
    with web.serving(scratch.url, days.closes_at(DAY) + timedelta(minutes=5)) as port:
        cleared = web.pages(port, market, web.PAGES_AFTER_THE_SESSION)
    pages = {f"{name}, while trading": found for name, found in trading.items()} | cleared
    slowest = max(found.ratio for found in pages.values())
    _say(f"Largest member's pages, p95 over a ten-trade member's: at most {slowest:.2f}x (must 3x, aim 1.5x)")
    for name, found in pages.items():
        _say(f"  {name}: {_written(found)}")
    _verify()
    return {
        "positions": PositionLine.objects.filter(session__day=DAY).count(),
        "order_check_ratio": check.ratio,
        "order_check_p99_ms": check.ms,
        "empty_p99_ms": check.baseline_ms,
        "pages_ratio": slowest,
        "page_ratios": {name: found.ratio for name, found in pages.items()},
        "repo_orders_per_second": repo.orders_per_second,
        "ledger_postings_per_second": postings,
    }


def _verify() -> None:
    with clock.frozen(days.closes_at(DAY)):
        if found := [difference for finding in verify() for difference in finding.differences]:
            sys.exit(f"verify found differences: {found[:5]}")
    _say("verify finds no difference")


def _written(found: web.Comparison) -> str:
    return f"{found.ratio:.2f}x, {found.ms:.1f} ms over {found.baseline_ms:.1f} ms"


def _rounded(figure: Any) -> Any:
    if isinstance(figure, dict):
        return {name: _rounded(value) for name, value in figure.items()}
    return round(figure, 2) if isinstance(figure, float) else figure


def _say(line: str) -> None:
    print(line, flush=True)
