"""Revaluation, compensation and the net sum at the close (RA 10, 15-30).

`held` is compensation paid by the buyer less compensation paid by the seller.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.rules.money import ZERO, round_money
from core.rules.text import Input, Tenge, Text, Working
from core.rules.text import gettext_noop as _
from repo.rules.direct import interest
from repo.rules.figures import Figure, four_places, money

# The day of a payment of compensation, and what it added to `held`.
Movement = tuple[date, Decimal]


@dataclass(frozen=True)
class Cover:
    quantity: int
    market_price: Decimal
    coverage_pct: Decimal
    opening_amount: Decimal
    held: Decimal

    @property
    def lent(self) -> Fraction:
        return Fraction(self.opening_amount + self.held)

    @property
    def surplus(self) -> Fraction:
        """Tenge, unrounded. Negative when the securities are worth too little."""
        return (
            self.quantity * Fraction(self.market_price) * (1 + Fraction(self.coverage_pct) / 100) - self.lent
        )

    @property
    def exact_deficit(self) -> Fraction:
        """DKP in % (RA 17). Zero once the issuer's payments have repaid all that was lent."""
        return self.surplus / self.lent * 100 if self.lent > 0 else Fraction()

    def reaches(self, risk_level_pct: Decimal) -> bool:
        """RA 16, on the unrounded DKP."""
        return abs(self.exact_deficit) >= Fraction(risk_level_pct)

    def deficit(self) -> Figure:
        """DKP as shown: signed, to 4 decimals."""
        shown = four_places(self.exact_deficit)
        formula = _("(Quantity × market price × (1 + k / 100) / (opening amount + held) − 1) × 100")
        return Figure(shown, Working(formula, "RA 17", shown, self._inputs()))

    def compensation(self) -> Figure:
        """RA 22: unsigned, from the unrounded DKP, rounded to the tiyn."""
        inputs = [(_("Cover deviation DKP, %"), four_places(self.exact_deficit)), *self._inputs()]
        return money(
            round_money(abs(self.surplus)), _("|DKP| / 100 × (opening amount + held)"), "RA 22", inputs
        )

    def _inputs(self) -> list[Input]:
        return [
            (_("Quantity"), self.quantity),
            (_("Market price"), self.market_price),
            (_("Coverage k, %"), self.coverage_pct),
            (_("Opening amount"), Tenge(self.opening_amount)),
            (_("Compensation held"), Tenge(self.held)),
        ]


def returned_part(payment: Decimal, held: Decimal) -> Decimal:
    """RA 23: how much of a payment (signed like `held`) gives back what its payer had received."""
    return min(abs(payment), abs(held)) if payment * held < 0 else ZERO


def held_interest(movements: Sequence[Movement], until: date, rate_pct: Fraction, year: int) -> Figure:
    """RA 29: R on `held` for each calendar day after a payment, summed and rounded once."""
    spans = [(day, amount, max((until - day).days, 0)) for day, amount in movements]
    total = round_money(sum(interest(amount, rate_pct, days, year) for _day, amount, days in spans))
    inputs: list[Input] = [
        (Text(_("Paid on %(day)s; days: %(days)s"), day=day, days=days), Tenge(amount))
        for day, amount, days in spans
    ]
    inputs += [(_("Rate R, %"), four_places(rate_pct)), (_("Days in the year, T"), year)]
    return money(total, _("Sum of each payment × R × its days / (100 × T)"), "RA 29", inputs)


def net_sum(closing_amount: Decimal, held: Decimal, earned: Decimal) -> Figure:
    """RA 10, 27-30: the one sum that the seller pays at the close."""
    inputs: list[Input] = [
        (_("Closing amount"), Tenge(closing_amount)),
        (_("Compensation held"), Tenge(held)),
        (_("Interest on compensation"), Tenge(earned)),
    ]
    formula = _("Closing amount + compensation held + interest on it")
    return money(closing_amount + held + earned, formula, "RA 10, 27-30", inputs)
