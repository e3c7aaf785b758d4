"""How long orders have pressed on a limit without a break (CR 8.3, PL 3)."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple


class Spell(NamedTuple):
    start: datetime
    end: datetime


class Share(NamedTuple):
    """Open positions from `since` on, in contracts: one series', and its whole type's."""

    since: datetime
    series: int
    contract_type: int


def unbroken(spells: Iterable[Spell], window: Spell) -> list[Spell]:
    """The spells cut to the window, and joined where one begins no later than another ends."""
    joined: list[Spell] = []
    for start, end in sorted(spells):
        start, end = max(start, window.start), min(end, window.end)
        if start >= end:
            continue
        if joined and start <= joined[-1].end:
            joined[-1] = Spell(joined[-1].start, max(end, joined[-1].end))
        else:
            joined.append(Spell(start, end))
    return joined


def first_large_share(shares: Sequence[Share], least_pct: Decimal, window: Spell) -> Share | None:
    """When in the window the series first holds at least `least_pct` of its type's open positions.

    `shares` are in order of time. A series with no open position holds no share (CR 8.3(2)).
    """
    opening = [share._replace(since=window.start) for share in shares if share.since <= window.start]
    later = [share for share in shares if window.start < share.since <= window.end]
    for share in opening[-1:] + later:
        if share.series and share.series * 100 >= least_pct * share.contract_type:
            return share
    return None
