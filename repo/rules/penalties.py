"""Fees, penalties and charges for late payment (RR 5-1, 27, 31-1; RA 43, 46-48)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from core.rules.money import ZERO, percent_of, round_money
from core.rules.text import Input, Tenge
from core.rules.text import gettext_noop as _
from repo.rules.cover import Cover
from repo.rules.direct import interest
from repo.rules.figures import Figure, four_places, money


@dataclass(frozen=True)
class Balance:
    """What is left of a claim: the obligation, and the charge for paying it late."""

    obligation: Decimal
    charge_left: Decimal
    charge: Figure
    # Only where a claim was lowered after it had been paid.
    overpaid: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.obligation + self.charge_left


def share_of_opening(opening_amount: Decimal, percent: Decimal, clause: str) -> Figure:
    """A fee (RR 5-1) or the penalty for a failed opening (RR 27.3), rounded to the tiyn."""
    inputs: list[Input] = [(_("Opening amount"), Tenge(opening_amount)), (_("Percentage"), percent)]
    return money(percent_of(opening_amount, percent), _("Opening amount × percentage / 100"), clause, inputs)


def broken_closing(
    cover: Cover, rate_pct: Fraction, surcharge_pct: Decimal, days: int, year: int, *, by_seller: bool
) -> Figure:
    """RA 43. Each part is rounded to the tiyn. A deeply negative R can't make the injured side pay."""
    penal_rate = rate_pct + Fraction(surcharge_pct)
    earned = round_money(interest(cover.opening_amount, penal_rate, days, year))
    bare = replace(cover, coverage_pct=Decimal())
    runs_against = bare.surplus < 0 if by_seller else bare.surplus > 0
    compensation = bare.compensation().value if runs_against else ZERO
    inputs: list[Input] = [
        (_("Opening amount"), Tenge(cover.opening_amount)),
        (_("Rate with the surcharge, %"), four_places(penal_rate)),
        (_("Days, n"), days),
        (_("Days in the year, T"), year),
        (_("Interest"), Tenge(earned)),
        (_("Market price"), cover.market_price),
        (_("Compensation held"), Tenge(cover.held)),
        (_("DKP with k = 0"), bare.deficit().value),
        (_("Compensation"), Tenge(compensation)),
    ]
    formula = _(
        "Interest on the opening amount, plus compensation with k = 0 if it runs against the side at fault"
    )
    return money(max(earned + compensation, ZERO), formula, "RA 43", inputs)


def balance(
    amount: Decimal,
    payments: Sequence[tuple[date, Decimal]],
    daily_pct: Fraction,
    last_free_day: date,
    today: date,
    clause: str,
) -> Balance:
    """RA 46-48. The unpaid obligation is charged for each calendar day after `last_free_day`, the day of
    payment included; the charge is rounded once. Money pays the obligation first, then the charge.
    """
    obligation, towards_charge, since = amount, ZERO, last_free_day
    tenge_days, late_days = Fraction(), 0
    for day, paid in [*sorted(payments), (today, ZERO)]:
        if day > since and obligation:
            tenge_days += Fraction(obligation) * (day - since).days
            late_days += (day - since).days
            since = day
        towards_charge += max(paid - obligation, ZERO)
        obligation = max(obligation - paid, ZERO)
    charge = round_money(tenge_days * max(daily_pct, Fraction()) / 100)
    inputs: list[Input] = [
        (_("Obligation"), Tenge(amount)),
        (_("Days late"), late_days),
        (_("Daily rate, %"), four_places(daily_pct)),
    ]
    formula = _("Sum, for each day late, of the unpaid obligation × daily rate / 100")
    left = charge - towards_charge
    return Balance(obligation, max(left, ZERO), money(charge, formula, clause, inputs), max(-left, ZERO))


def fine(indices: int, index_value: Decimal) -> Figure:
    """RR 31-1, rounded to the tiyn."""
    inputs: list[Input] = [
        (_("Monthly calculation indices"), indices),
        (_("One index"), Tenge(round_money(index_value))),
    ]
    return money(round_money(indices * index_value), _("Number of indices × one index"), "RR 31-1", inputs)
