"""A contract's prices and what a price move is worth."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from core.rules.money import Exact, round_money, round_to


@dataclass(frozen=True)
class Contract:
    tick: Decimal
    tick_value: Decimal

    @property
    def point_value(self) -> Decimal:
        """Tenge per point of price, for display. Sums use `worth`, which does not round it."""
        return plain(self.tick_value / self.tick)

    @cached_property
    def _plain_tick(self) -> Decimal:
        return plain(self.tick)

    @cached_property
    def _exact_point_value(self) -> Fraction:
        return Fraction(self.tick_value) / Fraction(self.tick)

    def to_tick(self, price: Exact) -> Decimal:
        """Rounded to the tick, half away from zero, and written with the tick's decimals."""
        return round_to(price, self._plain_tick)

    def worth(self, points: Exact) -> Decimal:
        """Tenge for a sum of quantity x price difference (CR 13.2). Exact when prices are on the tick."""
        return round_money(Fraction(points) * self._exact_point_value)


def plain(number: Decimal) -> Decimal:
    """Without trailing zeros, and without an exponent."""
    return Decimal(f"{number.normalize():f}")
