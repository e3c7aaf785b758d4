"""A direct repo's prices, amounts and rate (RA 9). Prices have 4 decimals; rates are % a year."""

from calendar import isleap
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.rules.money import Exact, round_money, round_to
from core.rules.text import Input, Tenge, Working
from core.rules.text import gettext_noop as _
from repo.rules.figures import PRICE_STEP, Figure, four_places, money


def year_length(opened_on: date) -> int:
    """T: the length of the year in which the deal opened, for all of its sums."""
    return 366 if isleap(opened_on.year) else 365


def opening_price(market_price: Decimal, coverage_pct: Decimal) -> Figure:
    """RA 9.1, rounded to 4 decimals."""
    price = round_to(Fraction(market_price) * (1 + Fraction(coverage_pct) / 100), PRICE_STEP)
    inputs = [(_("Market price"), market_price), (_("Coverage k, %"), coverage_pct)]
    return Figure(price, Working(_("Market price × (1 + k / 100)"), "RA 9", price, inputs))


def amount(quantity: int, price: Decimal) -> Figure:
    """RR 12.2, rounded to the tiyn."""
    inputs: list[Input] = [(_("Quantity"), quantity), (_("Price"), price)]
    return money(round_money(quantity * Fraction(price)), _("Quantity × price"), "RR 12", inputs)


def exact_rate(opening: Decimal, closing: Decimal, days: int, year: int) -> Fraction:
    """RA 9.3. Every later sum uses this unrounded rate."""
    return (Fraction(closing) - Fraction(opening)) * year * 100 / (days * Fraction(opening))


def rate(opening: Decimal, closing: Decimal, days: int, year: int) -> Figure:
    """RA 9.3, as shown: to 4 decimals."""
    shown = four_places(exact_rate(opening, closing, days, year))
    inputs: list[Input] = [
        (_("Opening price"), opening),
        (_("Closing price"), closing),
        (_("Days, n"), days),
        (_("Days in the year, T"), year),
    ]
    formula = _("(Closing price − opening price) × T / (n × opening price) × 100")
    return Figure(shown, Working(formula, "RA 9", shown, inputs))


def closing_price_at(opening: Decimal, rate_pct: Decimal, days: int, year: int) -> Decimal:
    """RA 9.3 solved for the closing price, rounded to 4 decimals."""
    return four_places(Fraction(opening) + interest(opening, rate_pct, days, year))


def interest(principal: Exact, rate_pct: Exact, days: int, year: int) -> Fraction:
    return Fraction(principal) * Fraction(rate_pct) * days / (100 * year)


def closing_amount(
    opening_amount: Decimal, rate_pct: Exact, days: int, year: int, clause: str = "RA 9"
) -> Figure:
    """RA 9.2: the closing amount from a rate, rounded once to the tiyn."""
    total = round_money(Fraction(opening_amount) + interest(opening_amount, rate_pct, days, year))
    inputs: list[Input] = [
        (_("Opening amount"), Tenge(opening_amount)),
        (_("Rate R, %"), four_places(rate_pct)),
        (_("Days, n"), days),
        (_("Days in the year, T"), year),
    ]
    return money(total, _("Opening amount × (1 + R × n / (100 × T))"), clause, inputs)
