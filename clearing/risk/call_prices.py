"""For each series, the settlement price at which a member's margin call would come, or go."""

from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from django.utils.translation import gettext_lazy as _

from clearing.risk.estimates import Estimate, top_up_at
from clearing.risk.rules.call_price import Probe, first_change
from clearing.rules.initial_margin import Margin, MarginModel
from core.rules.text import Tenge, Working

# How far to look, in multiples of the price.
REACH = 100


@dataclass(frozen=True)
class CallPrice:
    """The nearest prices at which the outcome turns, while all other prices stay. None if there is none."""

    series: str
    price: Working
    below: Working | None
    above: Working | None


def call_prices(estimate: Estimate) -> list[CallPrice]:
    if not estimate.can_be_called:
        return []
    searches = [(line, _Search(estimate, line.series)) for line in estimate.lines]
    return [CallPrice(line.series, line.price, find.turn(-1), find.turn(1)) for line, find in searches]


class _Search:
    def __init__(self, estimate: Estimate, code: str) -> None:
        self.estimate, self.code = estimate, code
        self.item, self.held = estimate.tonight.series[code], estimate.held[code]
        self.closing = estimate.tonight.closing(estimate.held)
        self.other_money = estimate.balance.result.amount - self.item.variation_at(self.item.price, self.held)
        self.by_rate: dict[Decimal, tuple[MarginModel, Margin]] = {}

    def turn(self, direction: int) -> Working | None:
        item, tick = self.item, self.item.contract.tick
        reach = int(REACH * max(abs(item.price), item.next_terms.limit) / tick)
        if direction < 0 < item.price:
            # A price that is above zero is not looked for at zero or below.
            reach = min(reach, ceil(item.price / tick) - 1)
        ticks = first_change(lambda count: self._probe(item.price + direction * count * tick), reach)
        if ticks is None:
            return None
        price = item.contract.to_tick(item.price + direction * ticks * tick)
        there = self._probe(price)
        return Working(
            _("The nearest tick at which the balance crosses the maintenance margin, other prices unchanged"),
            "CR 14.4",
            price,
            [
                (_("Move from the estimated price"), price - item.price),
                (_("Margin rate"), item.rate_at(price).result),
                (_("Balance after the session"), Tenge(there.balance)),
                (_("Maintenance margin"), Tenge(there.maintenance)),
                (_("Top-up"), top_up_at(self._margin(price)[1], there.balance).result),
            ],
        )

    def _margin(self, price: Decimal) -> tuple[MarginModel, Margin]:
        rate = self.item.rate_at(price).result.amount
        if rate not in self.by_rate:
            model = self.estimate.tonight.model.with_rates({self.code: rate})
            self.by_rate[rate] = model, model.margin(self.closing)
        return self.by_rate[rate]

    def _probe(self, price: Decimal) -> Probe:
        model, required = self._margin(price)
        balance = self.other_money + self.item.variation_at(price, self.held)
        # The rate follows the absolute price, and the margin follows the rate until spreads pair anew.
        return Probe(balance, required.initial, required.maintenance, (price < 0, model.pairings))
