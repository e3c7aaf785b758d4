"""An automatic repo's figures (RR 13.4, 19). The method is assumed."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil

from core.rules.text import Input, Tenge, Working
from core.rules.text import gettext_noop as _
from repo.rules import direct
from repo.rules.figures import Figure, four_places


@dataclass(frozen=True)
class Lot:
    """The securities that cover a matched amount."""

    quantity: int
    working: Working


def opening_price(market_price: Decimal, haircut_pct: Decimal) -> Figure:
    """Rounded to 4 decimals."""
    price = four_places(Fraction(market_price) * (1 - Fraction(haircut_pct) / 100))
    inputs = [(_("Market price"), market_price), (_("Haircut, %"), haircut_pct)]
    return Figure(price, Working(_("Market price × (1 − haircut / 100)"), "RR 13", price, inputs))


def lot(matched: Decimal, price: Decimal) -> Lot:
    """Rounded up, so that the opening amount exceeds the matched one by less than one price."""
    quantity = ceil(Fraction(matched) / Fraction(price))
    inputs: list[Input] = [(_("Matched amount"), Tenge(matched)), (_("Opening price"), price)]
    return Lot(quantity, Working(_("Matched amount / opening price, rounded up"), "RR 13", quantity, inputs))


def closing_amount(opening_amount: Decimal, rate_pct: Decimal, days: int, year: int) -> Figure:
    """`days` run to the closing date as moved off a day off (RR 19). Rounded once to the tiyn."""
    return direct.closing_amount(opening_amount, rate_pct, days, year, "RR 13, 19")


def weighted_rate(deals: Iterable[tuple[Decimal, Decimal]]) -> Figure:
    """The mean of (amount, rate) pairs, weighted by amount, to 4 decimals. Needs at least one."""
    pairs = list(deals)
    volume = sum((amount for amount, _rate in pairs), Decimal())
    mean = four_places(sum(Fraction(amount) * Fraction(rate) for amount, rate in pairs) / Fraction(volume))
    inputs: list[Input] = [(_("Deals"), len(pairs)), (_("Volume"), Tenge(volume))]
    return Figure(mean, Working(_("Sum of opening amount × rate, divided by the volume"), "", mean, inputs))
