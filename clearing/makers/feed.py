"""Reads from the feed what a maker's day is measured on."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Max, Min, Q

from clearing.defaults.models import TradingHalt
from clearing.limits.models import Shift
from clearing.makers.rules.quotes import LastTrade, Requirements, SizeChange, Span
from clearing.market import days
from clearing.models import Order, OrderReduction, Series, SeriesResult, Trade
from members.models import Member


def size_changes(member: Member, series: Series, day: date) -> Iterator[SizeChange]:
    orders = Order.objects.filter(day=day, member=member, series=series)
    fills: dict[int, list[OrderReduction]] = {}
    for fill in OrderReduction.objects.filter(order__in=orders).order_by("at", "-remaining"):
        fills.setdefault(fill.order_id, []).append(fill)
    for order in orders.values_list("pk", "side", "price", "quantity", "placed_at", "ended_at", named=True):
        is_bid, size = order.side == Order.Side.BUY, order.quantity
        yield SizeChange(order.placed_at, is_bid, order.price, size)
        steps = [(fill.at, fill.remaining) for fill in fills.get(order.pk, ())]
        if order.ended_at:
            steps = [*(step for step in steps if step[0] < order.ended_at), (order.ended_at, 0)]
        for at, remaining in steps:
            if remaining < size:
                yield SizeChange(at, is_bid, order.price, remaining - size)
                size = remaining


def last_trades(series: Series, day: date, quotes: list[SizeChange], rules: Requirements) -> list[LastTrade]:
    """The series' last trade before the day, and the day's own, in order.

    As a rule no quote is too far from any of them, and then the day's trades are not fetched at all.
    """
    if not quotes:
        return []
    trades = Trade.objects.filter(series=series, state=Trade.State.REPORTED).order_by("time", "trade_id")
    traded = SeriesResult.objects.filter(series=series, session__day__lt=day, trade_count__gt=0)
    last_day = traded.aggregate(day=Max("session__day"))["day"]
    earlier = trades.filter(day=last_day).values_list("time", "price").last() if last_day else None
    found = [LastTrade(*earlier)] if earlier else []
    ends = trades.filter(day=day).aggregate(low=Min("price"), high=Max("price")).values()
    prices = [price for price in (*ends, *(trade.price for trade in found)) if price is not None]
    quoted = {quote.price for quote in quotes}
    if not any(rules.is_too_far(quote, price) for quote in quoted for price in prices):
        return []
    return found + [LastTrade(*row) for row in trades.filter(day=day).values_list("time", "price").iterator()]


def halts(series: Series, day: date) -> list[Span]:
    """When nobody could quote: after a limit shift (CR 8.4), or by the Board's decision (CR 25.1)."""
    opens, closes = days.opens_at(day), days.closes_at(day)
    suspended = TradingHalt.objects.filter(Q(series=series) | Q(series=None), starts_at__lt=closes)
    spans = [
        *suspended.exclude(ends_at__lte=opens).values_list("starts_at", "ends_at"),
        *Shift.objects.filter(day=day, halt_until__isnull=False).values_list("at", "halt_until"),
    ]
    return [(start, max(start, end or closes)) for start, end in spans]
