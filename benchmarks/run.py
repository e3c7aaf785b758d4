"""One whole run: each measure in turn, a line for each, and at the end all the figures as JSON."""

import json
import os
import sys
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks import busy, clearing_day, entries, fix_rate, fix_service, moving_in, portal, throughput, web
from benchmarks.clearing_day import Round
from benchmarks.market import DAY, Market, midday
from clearing.market import days
from clearing.models import PositionLine
from core import clock, queueing
from core.verification import verify
from kase_portal.runtime.scratch import Scratch, scratch_database

Figures = dict[str, Any]


def run(trades: int, rounds: int, only: str | None) -> None:
    market = Market(trades)
    figures: Figures = {"trades": trades, "cores": os.cpu_count(), "load_average_before": os.getloadavg()[0]}
    with TemporaryDirectory(prefix="kase-bench-") as home, scratch_database(durable=True) as scratch:
        folder = Path(home)
        match only:
            case "clearing":
                figures |= _against_the_floor(_clear(scratch, market, folder, rounds)[1])
            case "waiting":
                figures |= _use_the_market(scratch, market, _build(market, folder), in_full=False)
            case "ledger":
                figures |= _book_entries(scratch)
            case "opening":
                figures |= _move_in(scratch, rounds)
            case "fix":
                figures |= _by_fix(scratch)
            case _:
                figures |= _everything(scratch, market, folder, rounds)
    figures["load_average_after"] = os.getloadavg()[0]
    print(json.dumps(_rounded(figures)))


def _everything(scratch: Scratch, market: Market, folder: Path, rounds: int) -> Figures:
    file, full = _clear(scratch, market, folder, rounds)
    figures = _against_the_floor(full)
    with scratch.clean_copy():
        smaller = replace(market, trades=max(market.trades // 10, 50))
        figures |= _growth(full, _clear(scratch, smaller, folder, rounds)[1])
    figures |= _use_the_market(scratch, market, file, in_full=True)
    return figures | _book_entries(scratch) | _move_in(scratch, rounds) | _by_fix(scratch)


def _book_entries(scratch: Scratch) -> Figures:
    with scratch.clean_copy():
        one = entries.measure()
    _say(
        f"Ledger entry over one bare statement: {one.ratio:.2f}x, {one.ms:.2f} ms over {one.bare_ms:.2f} ms, "
        f"{1000 / one.ms:.0f} entries a second (must 3x, aim 1.5x)"
    )
    return {
        "ledger_ratio": one.ratio,
        "ledger_entry_ms": one.ms,
        "bare_entry_ms": one.bare_ms,
        "ledger_postings_per_second": 2000 / one.ms,
    }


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


def _build(market: Market, folder: Path) -> Path:
    _say(f"Building {market.members} members, {market.clients:,} clients and {market.trades:,} trades")
    file = clearing_day.build(market, folder)
    clearing_day.pass_the_night()
    return file


def _clear(scratch: Scratch, market: Market, folder: Path, rounds: int) -> tuple[Path, Round]:
    """The day's file, and the round whose ratio to the floor is the median."""
    file, done = _build(market, folder), []
    for number in range(1, rounds + 1):
        done.append(one := clearing_day.clear_once(scratch.server, file))
        _say(
            f"  Round {number}: load {one.load_seconds:.2f} s + session {one.session_seconds:.2f} s, "
            f"floor {one.floor_seconds:.2f} s; the results agree"
        )
    return file, sorted(done, key=lambda one: one.seconds / one.floor_seconds)[rounds // 2]


def _against_the_floor(one: Round) -> Figures:
    ratio = one.seconds / one.floor_seconds
    _say(f"Load and session over the floor: {ratio:.2f}x (must 2.2x, aim 1.5x)")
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


def _use_the_market(scratch: Scratch, market: Market, file: Path, *, in_full: bool) -> Figures:
    """Goes through the day once more, measuring while it is open, during its session and after it."""
    portal.load(file, DAY)
    figures: Figures = {}
    with clock.frozen(midday(DAY)), queueing.suspended(), web.serving(scratch.url, clock.now()) as port:
        idle, first_while_trading = web.order_checks(port), web.first_page(port, market)
        _say(f"Order check, p99 over an empty endpoint's: {_written(idle)} (must 3x, aim 1.5x)")
        if in_full:
            trading = web.pages(port, market, web.PAGES_WHILE_TRADING)
            figures |= _trade_repo()
        figures |= _during_the_session(busy.order_checks_during_the_session(scratch.url, port), idle)
    after = days.closes_at(DAY) + timedelta(minutes=5)
    with clock.frozen(after), web.serving(scratch.url, after) as port:
        figures |= _first_page(first_while_trading, web.first_page(port, market))
        if in_full:
            figures |= _pages(trading, web.pages(port, market, web.PAGES_AFTER_THE_SESSION))
    if in_full:
        _verify()
    return figures | {
        "positions": PositionLine.objects.filter(session__day=DAY).count(),
        "order_check_ratio": idle.ratio,
        "order_check_p99_ms": idle.ms,
        "empty_p99_ms": idle.baseline_ms,
    }


def _trade_repo() -> Figures:
    repo = throughput.repo_orders()
    _say(f"Repo orders: {repo.orders_per_second:.0f} a second, striking {repo.deals} deals")
    return {"repo_orders_per_second": repo.orders_per_second}


def _during_the_session(checks: busy.Checks, idle: web.Comparison) -> Figures:
    found = web.Comparison(checks.p99_ms, idle.ms)
    _say(f"Order check during the session, p99 over the same when idle: {_written(found)} (must 5x, aim 2x)")
    _say(f"  {checks.count} checks, with {checks.writers_waiting} of {busy.WRITERS} writers at the lock")
    return {
        "busy_order_check_ratio": found.ratio,
        "busy_order_check_p99_ms": found.ms,
        "busy_order_checks": checks.count,
    }


def _first_page(trading: web.Comparison, cleared: web.Comparison) -> Figures:
    worse = max(trading, cleared, key=lambda found: found.ratio)
    _say(f"Member's first page over an empty endpoint: at most {worse.ratio:.2f}x (must 12x, aim 5x)")
    _say(f"  while trading: {_written(trading)}; after the session: {_written(cleared)}")
    return {"first_page_ratio": worse.ratio, "first_page_ms": worse.ms, "empty_ms": worse.baseline_ms}


def _pages(trading: dict[str, web.Comparison], cleared: dict[str, web.Comparison]) -> Figures:
    pages = {f"{name}, while trading": found for name, found in trading.items()} | cleared
    slowest = max(found.ratio for found in pages.values())
    _say(f"Largest member's pages, p95 over a ten-trade member's: at most {slowest:.2f}x (must 3x, aim 1.5x)")
    for name, found in pages.items():
        _say(f"  {name}: {_written(found)}")
    return {"pages_ratio": slowest, "page_ratios": {name: found.ratio for name, found in pages.items()}}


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
