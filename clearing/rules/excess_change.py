"""Why a member's excess changed from one session to the next: causes that add up exactly (CR 13, 14, 18.4).

The excess here is margin − debt − initial margin, and may be negative. Spreads make a position's margin
depend on the others, so the initial margin is changed one series at a time, in the order of their codes:
first the positions at the earlier rates, then the rates on the new positions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from clearing.rules.initial_margin import MarginModel
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.rules.text import gettext_noop as _

Kind = Literal["prices", "trades", "execution", "rates", "money", "debts"]

_GROUPS: dict[Kind, tuple[str, str]] = {
    "prices": (_("Price moves"), "CR 13.2"),
    "trades": (_("New trades and transferred positions"), "CR 12.4, 13.2"),
    "execution": (_("Series executed"), "CR 12.4"),
    "rates": (_("Changes of margin rates"), "CR 12.4"),
    "money": (_("Money in or out"), "CR 12.1"),
    "debts": (_("Debts and claims"), "FR 22, 30"),
}
_ALWAYS_SHOWN = ("prices", "trades", "rates", "money")


@dataclass(frozen=True)
class Close:
    """A member after a session."""

    margin: Decimal = ZERO
    debt: Decimal = ZERO
    initial_margin: Decimal = ZERO

    @property
    def excess(self) -> Decimal:
        return self.margin - self.debt - self.initial_margin

    @property
    def working(self) -> Working[Tenge]:
        inputs = [
            (_("Margin after the session"), Tenge(self.margin)),
            (_("Debt"), Tenge(self.debt)),
            (_("Initial margin"), Tenge(self.initial_margin)),
        ]
        return Working(_("Margin − debt − initial margin"), "CR 18.4", Tenge(self.excess), inputs)


@dataclass(frozen=True)
class SeriesChange:
    """`carried` is the part of the variation margin that the opening position made.

    A correction is to a series that had executed already, so its position needed no margin.
    """

    code: str
    opening: int
    closing: int
    executed: bool
    previous_price: Decimal
    price: Decimal
    carried: Decimal
    variation_margin: Decimal
    is_correction: bool = False


@dataclass(frozen=True)
class Cause:
    kind: Kind
    what: Text
    amount: Decimal


@dataclass(frozen=True)
class Group:
    kind: Kind
    label: Text
    amount: Decimal
    working: Working


@dataclass(frozen=True)
class ExcessChange:
    before: Close
    after: Close
    causes: list[Cause]

    @property
    def groups(self) -> list[Group]:
        found = []
        for kind, (label, clause) in _GROUPS.items():
            parts = [(cause.what, Tenge(cause.amount)) for cause in self.causes if cause.kind == kind]
            if parts or kind in _ALWAYS_SHOWN:
                total = sum((part.amount for _what, part in parts), ZERO)
                working = Working(_("What each of these added to the excess"), clause, Tenge(total), parts)
                found.append(Group(kind, Text(label), total, working))
        return found

    def largest(self, count: int, *, falls_only: bool = False) -> list[Cause]:
        causes = [cause for cause in self.causes if cause.amount < 0 or not falls_only]
        return sorted(causes, key=lambda cause: -abs(cause.amount))[:count]


def excess_change(
    before: Close,
    after: Close,
    opening_margin: Decimal,
    series: Sequence[SeriesChange],
    models: tuple[MarginModel, MarginModel],
    movements: Sequence[Cause] = (),
) -> ExcessChange:
    """`models` are the earlier session's and this one's. A series that is new has its own rate in both.

    `movements` name part of the money that came or left between the sessions.
    """
    series = sorted(series, key=lambda item: item.code)
    earlier, later = models
    model = replace(earlier, rates={**later.rates, **earlier.rates})
    positions = {
        item.code: item.opening for item in series if item.code in model.rates and not item.is_correction
    }
    causes, required = [], before.initial_margin

    def freed() -> Decimal:
        nonlocal required
        was, required = required, model.initial_margin(positions)
        return was - required

    for item in series:
        if item.code in positions:
            positions[item.code] = item.closing
        causes += _of_series(item, freed())
    for code in [code for code, held in positions.items() if held and code in later.rates]:
        old, new = model.rates[code].rate, later.rates[code].rate
        model = model.with_rates({code: new})
        words = _("The margin rate of %(series)s went from %(old)s to %(new)s")
        causes.append(Cause("rates", Text(words, series=code, old=Tenge(old), new=Tenge(new)), freed()))
    causes.append(Cause("rates", Text(_("Spread rates changed")), required - after.initial_margin))
    variation = sum((item.variation_margin for item in series), ZERO)
    unnamed = opening_margin - before.margin - sum((each.amount for each in movements), ZERO)
    unsettled = after.margin - opening_margin - variation - (after.debt - before.debt)
    causes += [*movements, *_of_money(unnamed, unsettled)]
    return ExcessChange(before, after, [cause for cause in causes if cause.amount])


def _of_series(item: SeriesChange, freed: Decimal) -> list[Cause]:
    values: Mapping[str, object] = {"series": item.code, "held": item.opening}
    moved = _("%(series)s moved from %(old)s to %(new)s, on your position of %(held)s")
    traded = _("The day's trades in %(series)s, valued at the settlement price")
    changed = _("Initial margin, as your position in %(series)s went from %(held)s to %(now)s")
    executed = _("Initial margin, as %(series)s was executed")
    return [
        Cause("prices", Text(moved, old=item.previous_price, new=item.price, **values), item.carried),
        Cause("trades", Text(traded, series=item.code), item.variation_margin - item.carried),
        Cause("execution", Text(executed, series=item.code), freed)
        if item.executed
        else Cause("trades", Text(changed, now=item.closing, **values), freed),
    ]


def _of_money(between: Decimal, unsettled: Decimal) -> list[Cause]:
    """Variation margin that could not be paid leaves the margin alone and adds to the debt: no change."""
    came = _("Money came into your margin account between the sessions")
    left = _("Money left your margin account between the sessions")
    repaid = _("Debt was paid off, or withheld money came back")
    withheld = _("Money was withheld from you, or went to repay the funds")
    return [
        Cause("money", Text(came if between > 0 else left), between),
        Cause("debts", Text(repaid if unsettled > 0 else withheld), unsettled),
    ]
