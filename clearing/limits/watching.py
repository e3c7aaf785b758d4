"""Works out from a day's orders when a series' next shift falls due. It writes nothing."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q

from clearing.limits.open_positions import shares_since
from clearing.limits.rules.pressure import Share, Spell, first_large_share, unbroken
from clearing.limits.rules.shifts import Article8, Bound, Bounds, ShiftRule, presses
from clearing.market.live import SeriesDay
from clearing.models import Order

PRESSED_BY = {Bound.UPPER: Order.Side.BUY, Bound.LOWER: Order.Side.SELL}


@dataclass(frozen=True)
class Trigger:
    """Orders have been past `threshold` from `since`. At `at` the bound shifts, if they stand until then."""

    bound: Bound
    threshold: Decimal
    since: datetime
    at: datetime
    share: Share | None = None


@dataclass
class Watch:
    """A series that may still shift. Pressure counts in `window`: from its last shift to the close."""

    item: SeriesDay
    rule: ShiftRule
    day: date
    window: Spell
    shifts_left: int

    @property
    def bounds(self) -> Bounds:
        return Bounds(self.item.lower, self.item.upper)

    def threshold(self, bound: Bound) -> Decimal:
        return self.rule.threshold(self.item.morning, self.bounds, bound)

    def next_trigger(self, orders: list[Order], now: datetime) -> Trigger | None:
        found = [trigger for bound in Bound if (trigger := self._trigger(bound, orders, now))]
        return min(found, key=lambda trigger: trigger.at, default=None)

    def _trigger(self, bound: Bound, orders: list[Order], now: datetime) -> Trigger | None:
        threshold = self.threshold(bound)
        pressing = (
            Spell(order.placed_at, order.ended_at or self.window.end)
            for order in orders
            if order.side == PRESSED_BY[bound] and presses(order.price, threshold, bound)
        )
        for spell in unbroken(pressing, self.window):
            ripe = Spell(spell.start + self.rule.wait, spell.end)
            if ripe.start > ripe.end:
                continue
            if ripe.start > now or not isinstance(self.rule, Article8):
                return Trigger(bound, threshold, spell.start, ripe.start)
            shares = shares_since(self.item.series, self.day, ripe.start)
            if share := first_large_share(shares, self.rule.share_pct, ripe):
                return Trigger(bound, threshold, spell.start, share.since, share)
        return None


def pressing_orders(day: date, watches: Iterable[Watch]) -> dict[int, list[Order]]:
    """By series id: the orders past a threshold as it stands. Shifts only move thresholds outwards."""
    wanted = Q(pk__in=[])
    for watch in watches:
        series = watch.item.series
        wanted |= Q(day=day, series=series, side=Order.Side.BUY, price__gt=watch.threshold(Bound.UPPER))
        wanted |= Q(day=day, series=series, side=Order.Side.SELL, price__lt=watch.threshold(Bound.LOWER))
    found = defaultdict(list)
    for order in Order.objects.filter(wanted).only("series_id", "side", "price", "placed_at", "ended_at"):
        found[order.series_id].append(order)
    return found
