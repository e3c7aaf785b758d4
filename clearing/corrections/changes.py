"""Each member's figures before and after a correction, in words."""

from collections.abc import Callable, Mapping
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.corrections.remedies import FactList, estimated, tried
from clearing.market import positions
from clearing.risk.tonight import read_tonight
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from members import ledger
from members.approvals.kinds import Move

# By member code, then by the figure's name. A name that has no label is that of a series.
Figures = Mapping[str, Mapping[str, Decimal | int]]

_LABELS = {
    "variation_margin": _("Variation margin"),
    "margin": _("Margin"),
    "initial_margin": _("Initial margin"),
    "top_up": _("Top-up"),
    "debt": _("Debt"),
    "claims": _("Claims"),
    "guarantee_balance": _("Guarantee contributions held"),
}
CERTIFIED = tuple(_LABELS)


def compare(before: Figures, after: Figures) -> FactList:
    """A fact for each figure that differs."""
    facts: FactList = []
    for code in sorted({*before, *after}):
        old, new = before.get(code, {}), after.get(code, {})
        names = [*_LABELS, *sorted({*old, *new} - set(_LABELS))]
        pairs = ((name, old.get(name, 0), new.get(name, 0)) for name in names)
        facts += [(_label(code, name), _change(name, was, now)) for name, was, now in pairs if was != now]
    return facts


def differences(before: Figures, after: Figures) -> FactList:
    """As `compare`, but with only the size of each change, which a payment meanwhile leaves as it is."""
    facts: FactList = []
    for code in sorted({*before, *after}):
        old, new = before.get(code, {}), after.get(code, {})
        moved = {name: Decimal(new.get(name, 0) - old.get(name, 0)) for name in _LABELS}
        facts += [(_label(code, name), _step(amount)) for name, amount in moved.items() if amount]
    return facts


def in_next_session(correct: Callable[[], object]) -> FactList:
    """Bystanders too: a wrong trade moves the settlement price, and so everyone who holds the series."""
    with tried():
        before = _tonight()
        correct()
        after = _tonight()
    return estimated(compare(before, after))


def variation_moved(amounts: Mapping[str, Decimal]) -> FactList:
    """By member code."""
    return differences({}, {code: {"variation_margin": amount} for code, amount in amounts.items()})


def debits(before: Figures, after: Figures) -> list[Move]:
    """What leaves each margin account. The others' gains add up to the same."""
    accounts = ledger.margin_accounts()
    falls = {
        code: Decimal(before.get(code, {}).get("margin", 0) - figures["margin"])
        for code, figures in sorted(after.items())
    }
    return [Move(accounts[code], _("Other members"), fall) for code, fall in falls.items() if fall > 0]


def _tonight() -> Figures:
    tonight = read_tonight()
    found: dict[str, dict[str, Decimal | int]] = {}
    for code, holdings in positions.holdings().items():
        held = {series: holding for series, holding in holdings.items() if series in tonight.series}
        found[code] = {
            "variation_margin": sum(tonight.variation_by_type(held, tonight.prices).values(), ZERO),
            "initial_margin": tonight.model.initial_margin(tonight.closing(held)),
            **{series: holding.net for series, holding in held.items()},
        }
    return found


def _label(code: str, name: str) -> Text:
    figure = _LABELS.get(name) or Text(_("Position in %(series)s"), series=name)
    return Text("%(member)s · %(figure)s", member=code, figure=figure)


def _change(name: str, old: Decimal | int, new: Decimal | int) -> Text:
    was, now = (Tenge(Decimal(value)) if name in _LABELS else value for value in (old, new))
    return Text("%(was)s → %(now)s", was=was, now=now)


def _step(amount: Decimal) -> Text:
    return Text("%(sign)s%(amount)s", sign="+" if amount > 0 else "", amount=Tenge(amount))
