"""A price moved by a percentage."""

from decimal import Decimal
from fractions import Fraction

from clearing.rules.contract import Contract, plain
from core.rules.money import Exact
from core.rules.text import Working
from core.rules.text import gettext_noop as _

LARGEST_FALL, LARGEST_RISE = Decimal(-100), Decimal(1000)


def moved_price(contract: Contract, price: Decimal, percent: Exact) -> Decimal:
    """Rounded to the tick. A rise is a rise even where the price is below zero."""
    return contract.to_tick(Fraction(price) + abs(Fraction(price)) * Fraction(percent) / 100)


def moved_price_working(contract: Contract, price: Decimal, percent: Decimal) -> Working:
    return Working(
        _("The price moved by the percentage, rounded to the tick"),
        "",
        moved_price(contract, price, percent),
        [(_("Price before the move"), price), (_("Move, %"), plain(percent))],
    )
