"""Who covers the debts of one day's defaulters (CR 23.2; FR 19-24). Tenge, exact to the tiyn.

The defaulters' margin (step 1) is an ordinary repayment, and is made before any of this.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.rules.money import ZERO, round_money_down, split
from core.rules.text import Input, Tenge, Working
from core.rules.text import gettext_noop as _

# By member code, then contract type code.
Amounts = Mapping[str, Mapping[str, Decimal]]


@dataclass(frozen=True)
class Cover:
    """How one defaulter's debt in one contract type was met."""

    defaulter: str
    fund: str
    debt: Decimal
    own: Decimal
    members: Decimal
    reserve: Decimal
    working: Working

    @property
    def covered(self) -> Decimal:
        return self.own + self.members + self.reserve

    @property
    def uncovered(self) -> Decimal:
        return self.debt - self.covered


@dataclass(frozen=True)
class Draw:
    """What one active member's contribution paid. The working names no other member."""

    member: str
    fund: str
    amount: Decimal
    working: Working


@dataclass(frozen=True)
class Outcome:
    covers: list[Cover]
    draws: list[Draw]

    def total(self, layer: str) -> Decimal:
        """The sum of one of Cover's figures: debt, own, members, reserve, covered or uncovered."""
        return sum((getattr(cover, layer) for cover in self.covers), ZERO)


def reserve_cap(balance: Decimal, percent: Decimal) -> Decimal:
    """The most that the reserve fund pays for one liquidation day, rounded down (FR 24)."""
    return round_money_down(balance * percent / 100)


def run_waterfall(debts: Amounts, own: Amounts, active: Amounts, reserve: Decimal) -> Outcome:
    """`debts` are the defaulters' after their margin is spent, and `own` their guarantee balances.

    `active` holds every guarantee account of the active members, empty ones too.
    `reserve` is the most that the reserve fund may pay: see `reserve_cap`.
    """
    codes = sorted({fund for by_type in debts.values() for fund, debt in by_type.items() if debt})
    funds = [_Fund(code, _in(debts, code), _in(own, code), _in(active, code)) for code in codes]
    lacking = {fund.code: fund.short for fund in funds}
    from_reserve = split(min(reserve, sum(lacking.values(), ZERO)), lacking)
    for fund in funds:
        fund.reserve = from_reserve.get(fund.code, ZERO)
        if len(fund.owing) > 1:
            fund.draw_the_rest()
    return Outcome(
        [cover for fund in funds for cover in fund.covers()],
        [draw for fund in funds for draw in fund.draws()],
    )


def _in(amounts: Amounts, fund: str) -> dict[str, Decimal]:
    return {code: by_type[fund] for code, by_type in sorted(amounts.items()) if fund in by_type}


class _Fund:
    """One contract type, which stands alone (FR 19). It starts with steps 2 and 3 done."""

    def __init__(
        self, code: str, debts: dict[str, Decimal], own: dict[str, Decimal], balances: dict[str, Decimal]
    ) -> None:
        self.code, self.balances, self.reserve = code, balances, ZERO
        self.debts = {member: debt for member, debt in debts.items() if debt}
        self.own = {member: min(debt, own.get(member, ZERO)) for member, debt in self.debts.items()}
        self.owing = {
            member: left for member, debt in debts.items() if (left := debt - self.own.get(member, 0))
        }
        self.needed = sum(self.owing.values(), ZERO)
        self.shares = split(self.needed, dict.fromkeys(balances, 1))
        self.paid = {member: min(share, balances[member]) for member, share in self.shares.items()}

    @property
    def short(self) -> Decimal:
        return self.needed - sum(self.paid.values(), ZERO) - self.reserve

    def draw_the_rest(self) -> None:
        """Step 5: with two or more defaulters, FR 22 counts every contribution as available."""
        while self.short and (left := self._balances_left()):
            for member, share in split(self.short, dict.fromkeys(left, 1)).items():
                self.paid[member] += min(share, left[member])

    def _balances_left(self) -> dict[str, Decimal]:
        return {member: left for member, paid in self.paid.items() if (left := self.balances[member] - paid)}

    def covers(self) -> list[Cover]:
        raised = self.needed - self.short
        shares = split(raised, self.owing)
        from_reserve = split(self.reserve, shares)
        covers = []
        for member, debt in self.debts.items():
            share, reserve = shares.get(member, ZERO), from_reserve.get(member, ZERO)
            working = Working(
                _("Own contribution + a share of what the funds raised, pro rata to the debt left after it"),
                "FR 20, 22",
                Tenge(self.own[member] + share),
                [
                    (_("Debt after the margin was used"), Tenge(debt)),
                    (_("Own contribution"), Tenge(self.own[member])),
                    (_("Other members' contributions"), Tenge(share - reserve)),
                    (_("Reserve fund"), Tenge(reserve)),
                ],
            )
            covers.append(Cover(member, self.code, debt, self.own[member], share - reserve, reserve, working))
        return covers

    def draws(self) -> list[Draw]:
        return [
            Draw(member, self.code, paid, self._working(member)) for member, paid in self.paid.items() if paid
        ]

    def _working(self, member: str) -> Working[Tenge]:
        inputs: list[Input] = [
            (_("Still short after the defaulters' own money"), Tenge(self.needed)),
            (_("Active members with a guarantee account"), len(self.balances)),
            (_("Equal share"), Tenge(self.shares[member])),
            (_("Contribution held"), Tenge(self.balances[member])),
        ]
        formula, clause = _("The smaller of an equal share and the contribution held"), "FR 21"
        if further := self.paid[member] - min(self.shares[member], self.balances[member]):
            formula = _("An equal share, and further equal shares once the reserve fund's part was spent")
            clause = "FR 21, 22"
            inputs.append((_("Further shares"), Tenge(further)))
        return Working(formula, clause, Tenge(self.paid[member]), inputs)
