"""Whether a maker's best quotes meet MM 1 and 2, moment by moment. Nothing here is rounded."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import groupby
from operator import attrgetter

from clearing.rules.contract import plain
from core.rules.text import Text
from core.rules.text import gettext_noop as _

Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Requirements:
    """Spreads are in % of the bid if `spread_is_pct`, else in tenge. `spread` is the one in force."""

    least_size: int
    spread: Decimal
    normal_spread: Decimal
    spread_is_pct: bool
    distance_pct: Decimal

    def widest(self, spread: Decimal, bid: Decimal) -> Decimal:
        return bid * spread / 100 if self.spread_is_pct else spread

    def is_too_far(self, price: Decimal, last_trade: Decimal) -> bool:
        return abs(price - last_trade) * 100 > self.distance_pct * abs(last_trade)


@dataclass(frozen=True)
class SizeChange:
    at: datetime
    is_bid: bool
    price: Decimal
    contracts: int


@dataclass(frozen=True)
class LastTrade:
    at: datetime
    price: Decimal


@dataclass(frozen=True)
class Break:
    """Trading stops (+1) or may go on (-1). Halts can overlap."""

    at: datetime
    step: int


@dataclass
class Gap:
    """An unbroken time out for the same causes. `faults` are by code, with the figures at its start."""

    start: datetime
    end: datetime
    faults: dict[str, Text]


@dataclass
class Measured:
    trading: timedelta = timedelta()
    complied: timedelta = timedelta()
    within_normal: timedelta = timedelta()
    gaps: list[Gap] = field(default_factory=list)


class _Side:
    """The maker's standing contracts by price."""

    def __init__(self, is_bid: bool) -> None:
        self.is_bid = is_bid
        self.sizes: Counter[Decimal] = Counter()

    def add(self, price: Decimal, contracts: int) -> None:
        self.sizes[price] += contracts
        if not self.sizes[price]:
            del self.sizes[price]

    def best(self) -> tuple[Decimal, int] | None:
        return (max if self.is_bid else min)(self.sizes.items(), default=None)


_MISSING = {"bid": _("No bid."), "offer": _("No offer.")}
_SMALL = {
    "bid": _("The best bid is for %(size)s contracts, under %(least)s."),
    "offer": _("The best offer is for %(size)s contracts, under %(least)s."),
}
_FAR = {
    "bid": _("The bid %(price)s is over %(pct)s%% from the last trade at %(last)s."),
    "offer": _("The offer %(price)s is over %(pct)s%% from the last trade at %(last)s."),
}


def faults_of(
    bid: tuple[Decimal, int] | None,
    offer: tuple[Decimal, int] | None,
    last_trade: Decimal | None,
    rules: Requirements,
) -> dict[str, Text]:
    """Quotes are (price, contracts). A figure exactly on its threshold complies."""
    found = {}
    for side, quote in (("bid", bid), ("offer", offer)):
        if quote is None:
            found[f"no_{side}"] = Text(_MISSING[side])
            continue
        price, size = quote
        if size < rules.least_size:
            found[f"small_{side}"] = Text(_SMALL[side], size=size, least=rules.least_size)
        if last_trade is not None and rules.is_too_far(price, last_trade):
            found[f"far_{side}"] = Text(
                _FAR[side], price=plain(price), pct=rules.distance_pct, last=plain(last_trade)
            )
    if bid and offer and offer[0] - bid[0] > (widest := rules.widest(rules.spread, bid[0])):
        found["wide_spread"] = Text(
            _("The spread from %(bid)s to %(offer)s is wider than %(widest)s."),
            bid=plain(bid[0]),
            offer=plain(offer[0]),
            widest=plain(widest),
        )
    return found


def measure(
    hours: Span,
    halts: Sequence[Span],
    changes: Iterable[SizeChange],
    trades: Iterable[LastTrade],
    rules: Requirements,
) -> Measured:
    """Replays the day. All that happens at one moment counts together, so a replaced quote leaves no gap.

    Of trades at one moment, the last given is the last trade.
    """
    opens, closes = hours
    breaks = [Break(closes, 0), *(Break(*edge) for halt in halts for edge in zip(halt, (1, -1), strict=True))]
    events: list[SizeChange | LastTrade | Break] = [*changes, *trades, *breaks]
    bids, offers, result = _Side(is_bid=True), _Side(is_bid=False), Measured()
    since, halted, last_trade = opens, 0, None
    for moment, together in groupby(sorted(events, key=attrgetter("at")), attrgetter("at")):
        until = min(moment, closes)
        if until > since:
            if not halted:
                _count(result, (since, until), bids.best(), offers.best(), last_trade, rules)
            since = until
        for event in together:
            match event:
                case SizeChange():
                    (bids if event.is_bid else offers).add(event.price, event.contracts)
                case LastTrade():
                    last_trade = event.price
                case Break():
                    halted += event.step
    return result


def _count(
    result: Measured,
    span: Span,
    bid: tuple[Decimal, int] | None,
    offer: tuple[Decimal, int] | None,
    last_trade: Decimal | None,
    rules: Requirements,
) -> None:
    start, end = span
    result.trading += end - start
    if faults := faults_of(bid, offer, last_trade, rules):
        if result.gaps and result.gaps[-1].end == start and result.gaps[-1].faults.keys() == faults.keys():
            result.gaps[-1].end = end
        else:
            result.gaps.append(Gap(start, end, faults))
    elif bid and offer:
        result.complied += end - start
        if offer[0] - bid[0] <= rules.widest(rules.normal_spread, bid[0]):
            result.within_normal += end - start
