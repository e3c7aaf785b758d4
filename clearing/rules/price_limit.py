"""A day's price limit, bounds and margin rate (CR 7.2, 12.3)."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from clearing.rules.contract import Contract, plain
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class DayLimits:
    """What a series opens with, given the settlement price before it and the terms in force."""

    contract: Contract
    price: Decimal
    fixed_limit: Decimal | None = None
    limit_pct: Decimal | None = None
    board_rate: Decimal | None = None

    @cached_property
    def limit(self) -> Decimal:
        """In points of price: rounded to the tick, and at least one tick."""
        exact = self.fixed_limit or abs(Fraction(self.price)) * Fraction(self.limit_pct or 0) / 100
        return max(self.contract.to_tick(exact), plain(self.contract.tick))

    @property
    def lower(self) -> Decimal:
        return self.contract.to_tick(self.price - self.limit)

    @property
    def upper(self) -> Decimal:
        return self.contract.to_tick(self.price + self.limit)

    @property
    def margin_rate(self) -> Decimal:
        """Tenge per contract."""
        return self.board_rate or self.contract.worth(2 * self.limit)

    def limit_working(self) -> Working:
        bounds = [
            (_("Settlement price"), self.contract.to_tick(self.price)),
            (_("Lower limit (price − limit)"), self.lower),
            (_("Upper limit (price + limit)"), self.upper),
        ]
        if self.limit_pct is None:
            return Working(_("The fixed limit set for the series"), "CR 7.1", self.limit, bounds)
        return Working(
            _("Percentage × absolute settlement price, rounded to the tick, at least one tick"),
            "CR 7.1",
            self.limit,
            [(_("Percentage"), plain(self.limit_pct)), *bounds],
        )

    def margin_rate_working(self) -> Working:
        if self.board_rate:
            return Working(_("The rate set by the Board"), "CR 12.3", Tenge(self.board_rate))
        inputs = [(_("Price limit"), self.limit), (_("Point value"), self.contract.point_value)]
        return Working(_("2 × price limit × point value"), "CR 12.3(1)", Tenge(self.margin_rate), inputs)
