"""Penalties: a member's for paying late (CR 27.1), and the cap on the exchange's own (CR 28)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from core.rules.money import ZERO, percent_of
from core.rules.text import Tenge, Text, Words, Working
from core.rules.text import gettext_noop as _


def days_begun(delay: timedelta) -> int:
    """Each 24 hours after the deadline, or part of them, is a day."""
    return max(-(-delay // timedelta(days=1)), 0)


def late_penalty(amount: Decimal, days: int, percent: Decimal) -> Working[Tenge]:
    """Tenge, rounded once, half away from zero."""
    return Working(
        _("Late amount × daily rate × days begun after the deadline"),
        "CR 27.1",
        Tenge(percent_of(amount * days, percent)),
        [(_("Late amount"), Tenge(amount)), (_("Daily rate, %"), percent), (_("Days"), days)],
    )


@dataclass(frozen=True)
class LatePart:
    """A sum that was late on each of some days, given by their rates."""

    amount: Decimal
    rates: Sequence[Decimal]

    @property
    def penalty(self) -> Decimal:
        return percent_of(self.amount, sum(self.rates, ZERO))


def late_parts(days: Sequence[tuple[Decimal, Decimal]], unpaid: Decimal, days_run: int) -> list[LatePart]:
    """`days` has the sum unpaid as each day of delay began, and that day's rate; `unpaid` is the sum now.

    A part that has been paid counts all its days, and one still unpaid only those among the first `days_run`.
    """
    rates = [rate for _late, rate in days]
    parts: list[LatePart] = []
    since: list[tuple[Decimal, int]] = []
    for day, late in enumerate([*(late for late, _rate in days), unpaid]):
        paid = sum(amount for amount, _first in since) - late
        if paid < 0:
            since.append((-paid, day))
        while paid > 0:
            amount, first = since.pop(0)
            parts.append(LatePart(min(amount, paid), rates[first:day]))
            if amount > paid:
                since.insert(0, (amount - paid, first))
            paid -= amount
    parts += [LatePart(amount, rates[first:days_run]) for amount, first in since]
    return [part for part in parts if part.rates]


def penalty_left(parts: Sequence[LatePart], invoiced: Decimal) -> Working:
    """Tenge, each part rounded once. Negative if too much has been invoiced."""
    if len(parts) == 1 and not invoiced and len(set(parts[0].rates)) == 1:
        return late_penalty(parts[0].amount, len(parts[0].rates), parts[0].rates[0])
    inputs: list[tuple[Words, Tenge]] = []
    for part in parts:
        rates = " + ".join(f"{len(list(run))} × {rate.normalize():f}%" for rate, run in groupby(part.rates))
        label = Text(
            _("%(amount)s late, for these days and rates: %(rates)s"), amount=Tenge(part.amount), rates=rates
        )
        inputs.append((label, Tenge(part.penalty)))
    if invoiced:
        inputs.append((_("Less what has been invoiced"), Tenge(-invoiced)))
    return Working(
        _("Each late amount × the rate of each day begun after the deadline, less what has been invoiced"),
        "CR 27.1",
        Tenge(sum((figure.amount for _label, figure in inputs), ZERO)),
        inputs,
    )


def capped_penalty(claimed: Decimal, fees: Decimal, paid: Decimal) -> Working[Tenge]:
    return Working(
        _("The smaller of the penalty claimed and the series' fees from the breach to the payment"),
        "CR 28",
        Tenge(max(min(claimed, fees - paid), ZERO)),
        [
            (_("Penalty claimed"), Tenge(claimed)),
            (_("Fees received for the series"), Tenge(fees)),
            (_("Less penalties already paid for this breach"), Tenge(paid)),
        ],
    )
