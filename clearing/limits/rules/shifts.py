"""The two rules that shift a price limit during trading (CR 8, PL).

Prices are in points and margin rates in tenge per contract. P and L are the morning's price and limit.
"""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from enum import Enum

from clearing.rules.contract import plain
from clearing.rules.price_limit import DayLimits
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


class Bound(Enum):
    """The value is the direction in which the bound moves."""

    UPPER = 1
    LOWER = -1


@dataclass(frozen=True)
class Bounds:
    lower: Decimal
    upper: Decimal

    def at(self, bound: Bound) -> Decimal:
        return self.upper if bound is Bound.UPPER else self.lower

    def moved(self, bound: Bound, price: Decimal) -> "Bounds":
        return Bounds(self.lower, price) if bound is Bound.UPPER else Bounds(price, self.upper)


@dataclass(frozen=True)
class Move:
    bounds: Bounds
    working: Working
    raised_rate: Decimal | None = None
    rate_working: Working | None = None


@dataclass(frozen=True)
class Article8:
    """The clearing rules of 2010."""

    wait: timedelta
    most: int
    threshold_pct: Decimal
    share_pct: Decimal
    coefficient: Decimal
    debt_coefficient: Decimal
    halt: timedelta

    def threshold(self, morning: DayLimits, bounds: Bounds, bound: Bound) -> Decimal:
        """P + 95% x (bound - P), not rounded. An order presses when it is strictly past this (CR 8.2)."""
        return plain(morning.price + self.threshold_pct * (bounds.at(bound) - morning.price) / 100)

    def move(self, morning: DayLimits, bounds: Bounds, bound: Bound, *, any_debt: bool) -> Move:
        """The bound moves out by coefficient x L, rounded to the tick (CR 8.4, 8.5)."""
        to_tick = morning.contract.to_tick
        coefficient = self.debt_coefficient if any_debt else self.coefficient
        increment = to_tick(coefficient * morning.limit)
        price = to_tick(bounds.at(bound) + bound.value * increment)
        inputs = [
            (_("Limit before the shift"), to_tick(bounds.at(bound))),
            (_("The morning's price limit, L"), morning.limit),
            (_("Coefficient"), plain(coefficient)),
            (_("Coefficient × L, rounded to the tick"), increment),
        ]
        formula = _("The limit under pressure, moved outwards by coefficient × L")
        return Move(bounds.moved(bound, price), Working(formula, "CR 8.4, 8.5", price, inputs))


@dataclass(frozen=True)
class Procedure:
    """The price limit procedure of 2016."""

    wait: timedelta
    most: int
    distance_pct: Decimal
    coefficient: Decimal

    def threshold(self, morning: DayLimits, bounds: Bounds, bound: Bound) -> Decimal:
        """10% of L inside the bound, not rounded. An order presses when it is strictly past this (PL 3)."""
        return plain(bounds.at(bound) - bound.value * self.distance_pct * morning.limit / 100)

    def move(self, morning: DayLimits, bounds: Bounds, bound: Bound) -> Move:
        """The bound becomes P +/- (L + delta), with delta rounded to the tick (PL 7-12)."""
        contract = morning.contract
        delta = contract.to_tick(self.coefficient * (bounds.upper - bounds.lower))
        price = contract.to_tick(morning.price + bound.value * (morning.limit + delta))
        rate = contract.worth(2 * morning.limit + delta)
        shared = [
            (_("The morning's price limit, L"), morning.limit),
            (_("Upper limit − lower limit, before the shift"), contract.to_tick(bounds.upper - bounds.lower)),
            (_("Coefficient"), plain(self.coefficient)),
            (_("Δ = coefficient × that width, rounded to the tick"), delta),
        ]
        formula = _("P + L + Δ") if bound is Bound.UPPER else _("P − L − Δ")
        return Move(
            bounds.moved(bound, price),
            Working(formula, "PL 7-9", price, [(_("Settlement price, P"), morning.price), *shared]),
            rate,
            Working(
                _("(2 × L + Δ) × point value"),
                "PL 10-12",
                Tenge(rate),
                [*shared, (_("Point value"), contract.point_value)],
            ),
        )


ShiftRule = Article8 | Procedure


def bound_working(morning: DayLimits, bound: Decimal) -> Working:
    """For a bound that no shift has moved (CR 7.2)."""
    formula = (
        _("Settlement price + price limit") if bound > morning.price else _("Settlement price − price limit")
    )
    inputs = [(_("Settlement price"), morning.price), (_("Price limit"), morning.limit)]
    return Working(formula, "CR 7.2", bound, inputs)


def presses(price: Decimal, threshold: Decimal, bound: Bound) -> bool:
    return bound.value * (price - threshold) > 0
