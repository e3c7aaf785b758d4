"""Reads from the feed what a maker's day is measured on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django.db.models import Max, Min, Q

from clearing.defaults.models import TradingHalt
from clearing.limits.models import Shift
from clearing.makers.rules.quotes import LastTrade, Requirements, SizeChange, Span
from clearing.market import days
from clearing.models import Order, OrderReduction, Series, SeriesResult, Trade
from members.models import Member

# A member, and a series that it quotes.
Maker = tuple[Member, Series]
Quoting = tuple[Series, list[SizeChange], Requirements]


def size_changes(member: Member, series: Series, day: date) -> Iterator[SizeChange]:
    return iter(size_changes_of([(member, series)], day)[0])


def size_changes_of(makers: Sequence[Maker], day: date) -> list[list[SizeChange]]:
    theirs = Q(pk__in=[])
    for member, series in makers:
        theirs |= Q(member=member, series=series)
    orders = Order.objects.filter(theirs, day=day)
    fills = defaultdict(list)
    for fill in OrderReduction.objects.filter(order__in=orders).order_by("at", "-remaining"):
        fills[fill.order_id].append(fill)
    changes: dict[tuple[int, int], list[SizeChange]] = defaultdict(list)
    for order in orders.values_list(
        "pk", "member", "series", "side", "price", "quantity", "placed_at", "ended_at", named=True
    ):
        changes[order.member, order.series] += _size_changes(order, fills.get(order.pk, []))
    return [changes[member.pk, series.pk] for member, series in makers]


def _size_changes(order: Any, fills: list[OrderReduction]) -> Iterator[SizeChange]:
    is_bid, size = order.side == Order.Side.BUY, order.quantity
    yield SizeChange(order.placed_at, is_bid, order.price, size)
    steps = [(fill.at, fill.remaining) for fill in fills]
    if order.ended_at:
        steps = [*(step for step in steps if step[0] < order.ended_at), (order.ended_at, 0)]
    for at, remaining in steps:
        if remaining < size:
            yield SizeChange(at, is_bid, order.price, remaining - size)
            size = remaining


def last_trades(series: Series, day: date, quotes: list[SizeChange], rules: Requirements) -> list[LastTrade]:
    return last_trades_for([(series, quotes, rules)], day)[0]


def last_trades_for(quoting: Sequence[Quoting], day: date) -> list[list[LastTrade]]:
    """For each, the series' last trade before the day, and the day's own, in order.

    As a rule no quote is too far from any of them, and then the day's trades are not fetched at all.
    """
    quoted = {series.pk for series, quotes, _rules in quoting if quotes}
    trades = _last_before(quoted, day)
    days_own = Trade.objects.filter(day=day, state=Trade.State.REPORTED).order_by()
    ranges = days_own.filter(series__in=quoted).values_list("series").annotate(Min("price"), Max("price"))
    ends = {key: (low, high) for key, low, high in ranges}

    def strays(series: Series, quotes: list[SizeChange], rules: Requirements) -> bool:
        prices = [*ends.get(series.pk, ()), *(trade.price for trade in trades[series.pk])]
        return any(
            rules.is_too_far(quote, price) for quote in {each.price for each in quotes} for price in prices
        )

    straying = [each[0].pk if strays(*each) else None for each in quoting]
    needed = days_own.filter(series__in=set(straying) - {None}).order_by("time", "trade_id")
    for key, time, price in needed.values_list("series", "time", "price").iterator():
        trades[key].append(LastTrade(time, price))
    return [trades[key] if key else [] for key in straying]


def _last_before(series_ids: set[int], day: date) -> dict[int, list[LastTrade]]:
    traded = SeriesResult.objects.filter(series__in=series_ids, session__day__lt=day, trade_count__gt=0)
    last_days = Q(pk__in=[])
    for key, last_day in traded.order_by().values_list("series").annotate(Max("session__day")):
        last_days |= Q(series=key, day=last_day)
    trades = Trade.objects.filter(last_days, state=Trade.State.REPORTED)
    latest = trades.order_by("series_id", "-time", "-trade_id").distinct("series_id")
    found = latest.values_list("series_id", "time", "price")
    return defaultdict(list, {key: [LastTrade(time, price)] for key, time, price in found})


def halts(series: Series, day: date) -> list[Span]:
    return halts_of([series], day)[series]


def halts_of(series: Sequence[Series], day: date) -> dict[Series, list[Span]]:
    """When nobody could quote: after a limit shift (CR 8.4), or by the Board's decision (CR 25.1)."""
    opens, closes = days.opens_at(day), days.closes_at(day)
    suspended = TradingHalt.objects.filter(starts_at__lt=closes).exclude(ends_at__lte=opens)
    shifts = Shift.objects.filter(day=day, halt_until__isnull=False)
    # With no series, it stops them all.
    spans = [
        *suspended.values_list("series", "starts_at", "ends_at"),
        *((None, *span) for span in shifts.values_list("at", "halt_until")),
    ]
    return {
        each: [(start, max(start, end or closes)) for key, start, end in spans if key in (each.pk, None)]
        for each in series
    }
