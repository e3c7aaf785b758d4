"""Liquidation orders: placed for each net position, and kept equal to it as fills come back (CR 22.4)."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, halts
from clearing.defaults.models import Default, LiquidationOrder
from clearing.defaults.rule_settings import REPRICE_MINUTES
from clearing.defaults.rules.liquidation import order_price
from clearing.market import positions
from clearing.market.live import SeriesDay, market_on
from clearing.models import Order, Trade
from core import audit, clock, texts
from core.refusals import Refusal
from core.rules.money import is_multiple
from core.rules.text import Text
from core.states import advance, lock, lock_name

MOST_PARTS = 50
# Not the books' lock: intake calls here, and must not queue behind payments.
_LOCK = "liquidation orders"

Side = Order.Side


def standing() -> QuerySet[LiquidationOrder]:
    return LiquidationOrder.objects.filter(state=LiquidationOrder.State.OFFERED).select_related(
        "series__contract_type", "default__member"
    )


def offered() -> list[LiquidationOrder]:
    """Sets each order's `priority` in its series and side: best price, then larger, then older."""
    now = clock.now()
    # None stands for all series.
    halted = set(halts.not_ended(now).filter(starts_at__lte=now).values_list("series", flat=True))
    queues: dict[tuple[str, str], list[LiquidationOrder]] = {}
    for order in sorted(standing(), key=_priority):
        if halted.isdisjoint({order.series_id, None}):
            queue = queues.setdefault((order.series.code, order.side), [])
            queue.append(order)
            order.priority = len(queue)
    return [order for key in sorted(queues) for order in queues[key]]


def _priority(order: LiquidationOrder) -> tuple[Decimal, int, int]:
    return (-order.price if order.side == Side.BUY else order.price, -order.remaining, order.pk)


def follow_positions() -> None:
    """Fills come back as ordinary trades, so what is left of the orders is read from the positions."""
    liquidating = dues.open_cases().filter(state=Default.State.LIQUIDATING)
    if not liquidating.exists():
        return
    lock_name(_LOCK)
    for case in liquidating:
        assert case.liquidation_day
        net = positions.net_positions(case.member)
        orders = sorted(standing().filter(default=case), key=_priority)
        for code, item in market_on(case.liquidation_day).items():
            position = net.get(code, 0)
            for side, wanted in ((Side.BUY, max(-position, 0)), (Side.SELL, max(position, 0))):
                placed = [order for order in orders if (order.series.code, order.side) == (code, side)]
                surplus = sum(order.remaining for order in placed) - wanted
                if surplus < 0:
                    _place(case, case.liquidation_day, item, side, -surplus)
                else:
                    _fill(placed, surplus)


def _fill(orders: list[LiquidationOrder], quantity: int) -> None:
    for order in orders:
        if not (part := min(quantity, order.remaining)):
            return
        quantity -= part
        if part == order.remaining:
            advance(order, "fill")
        else:
            order.remaining -= part
            order.save(update_fields=["remaining"])


def _place(case: Default, day: date, item: SeriesDay, side: Order.Side, quantity: int) -> None:
    series, now = item.series, clock.now()
    opposite = Order.objects.filter(
        Q(ended_at=None) | Q(ended_at__gt=now), day=day, series=series, placed_at__lte=now, remaining__gt=0
    ).exclude(side=side)
    book = [
        (series.contract.to_tick(price), size)
        for price, size in opposite.values_list("price").annotate(Sum("remaining"))
    ]
    trades = Trade.objects.filter(day=day, series=series, state=Trade.State.REPORTED)
    last = trades.order_by("-time", "-trade_id").values_list("price", flat=True).first()
    last = item.price if last is None else series.contract.to_tick(last)
    working = order_price(side == Side.BUY, quantity, book, last, item.lower, item.upper)
    order = LiquidationOrder.objects.create(
        default=case,
        series=series,
        side=side,
        quantity=quantity,
        remaining=quantity,
        price=working.result,
        working=texts.store(working),
    )
    _record(order)


def _record(order: LiquidationOrder) -> None:
    summary = Text(
        _("Liquidation order %(order)s: %(side)s, %(quantity)s %(series)s at %(price)s"),
        order=str(order),
        side=Side(order.side).label,
        quantity=order.quantity,
        series=order.series.code,
        price=order.limit_price,
    )
    audit.record("place_order", order.default, summary)


def splittable_from(order: LiquidationOrder) -> datetime:
    """The wait applies to the first order only: its parts may be repriced at once."""
    minutes = 0 if order.replaces_id else REPRICE_MINUTES.on(clock.day_of(order.placed_at))
    return order.placed_at + timedelta(minutes=minutes)


def market_of(order: LiquidationOrder) -> SeriesDay:
    return market_on(order.default.liquidation_day or clock.today())[order.series.code]


@transaction.atomic
def split_order(order: LiquidationOrder, parts: Sequence[tuple[int, Decimal]]) -> list[LiquidationOrder]:
    """Replaces what is left of the order by parts, each a quantity and a price. One part only reprices it."""
    lock_name(_LOCK)
    order = advance(lock(order), "replace")
    _check_parts(order, parts)
    placed = [
        LiquidationOrder.objects.create(
            default=order.default,
            series=order.series,
            side=order.side,
            quantity=quantity,
            remaining=quantity,
            price=price,
            replaces=order,
        )
        for quantity, price in parts
    ]
    for part in placed:
        _record(part)
    return placed


def _check_parts(order: LiquidationOrder, parts: Sequence[tuple[int, Decimal]]) -> None:
    if clock.now() < (earliest := splittable_from(order)):
        raise Refusal(
            "too_early", _("This order may be split or repriced from %(time)s."), "CR 22.4(5)", time=earliest
        )
    quantities = [quantity for quantity, _price in parts]
    if not 0 < len(parts) <= MOST_PARTS or min(quantities) < 1 or sum(quantities) != order.remaining:
        raise Refusal(
            "bad_parts",
            _("Give up to %(most)s parts, whose quantities are above zero and add up to %(remaining)s."),
            "CR 22.4(1)",
            most=MOST_PARTS,
            remaining=order.remaining,
        )
    item = market_of(order)
    for _quantity, price in parts:
        if not (
            price.is_finite()
            and item.lower <= price <= item.upper
            and is_multiple(price, order.series.contract.tick)
        ):
            raise Refusal(
                "bad_price",
                _("Each price must be on the tick, from %(lower)s to %(upper)s."),
                "CR 22.4(5)",
                lower=item.lower,
                upper=item.upper,
            )


def lapse(case: Default) -> None:
    lock_name(_LOCK)
    for order in standing().filter(default=case):
        advance(order, "lapse")
