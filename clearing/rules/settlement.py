"""Who pays whom in a session, and what is withheld when a payer falls short (CR 13.4; FR 19, 22, 30)."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.rules.money import ZERO, Key, split
from core.rules.text import Tenge, Words, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class NewDebt:
    amount: Decimal
    by_claimant: dict[str, Decimal]
    by_type: dict[str, Decimal]
    # What each receiver was still due when this debt was shared out.
    weights: dict[str, Decimal]


@dataclass(frozen=True)
class Settlement:
    """All by member code. `cash` is what each margin account gains, and sums to zero."""

    net: dict[str, Decimal]
    cash: dict[str, Decimal]
    debts: dict[str, NewDebt]


def settle(variation: Mapping[str, Mapping[str, Decimal]], margins: Mapping[str, Decimal]) -> Settlement:
    """`variation` is by member code, then contract type code. Debtors are taken in code order."""
    net = {member: sum(by_type.values(), ZERO) for member, by_type in sorted(variation.items())}
    still_due = {member: amount for member, amount in net.items() if amount > 0}
    cash = {member: max(amount, -margins.get(member, ZERO)) for member, amount in net.items() if amount <= 0}
    debts = {}
    for debtor, paid in cash.items():
        if shortfall := paid - net[debtor]:
            losses = {code: -amount for code, amount in variation[debtor].items() if amount < 0}
            claims = split(shortfall, still_due)
            debts[debtor] = NewDebt(shortfall, claims, split(shortfall, losses), dict(still_due))
            for claimant, claim in claims.items():
                still_due[claimant] -= claim
    return Settlement(net, cash | still_due, debts)


def share_working(
    formula: Words, clause: str, total: Decimal, weights: Mapping[Key, Decimal], member: Key, share: Decimal
) -> Working[Tenge]:
    """One member's part of a pro-rata split, naming no other member."""
    inputs = [
        (_("Amount shared"), Tenge(total)),
        (_("Your part of the base"), Tenge(weights[member])),
        (_("The whole base"), Tenge(sum(weights.values(), ZERO))),
    ]
    return Working(formula, clause, Tenge(share), inputs)
