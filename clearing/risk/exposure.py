"""Every member's positions and money at one moment, to be tried at other prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues
from clearing.defaults.rule_settings import RESERVE_CAP_PCT
from clearing.defaults.rules.waterfall import reserve_cap
from clearing.defaults.waterfalls import guarantee_balances
from clearing.market import positions
from clearing.models import Series
from clearing.money import balances, debts
from clearing.risk.estimates import Estimate
from clearing.risk.rules import stress
from clearing.risk.rules.moves import moved_price
from clearing.risk.tonight import Holdings, Tonight, read_tonight
from clearing.rules.contract import plain
from clearing.session import after_execution
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from members import ledger
from members.models import Member

# Percentages by contract type code.
Moves = Mapping[str, Decimal]


@dataclass(frozen=True)
class Exposure:
    tonight: Tonight
    holdings: Mapping[str, Holdings]
    resources: stress.Resources
    reserve_cap: Working
    # By member code: the variation margin to come in series that have executed.
    corrections: Mapping[str, Mapping[Series, Decimal]] = field(default_factory=dict)

    def failures(self, moves: Moves) -> list[stress.Failure]:
        prices = {
            code: moved_price(item.contract, item.price, moves.get(item.contract_type, ZERO))
            for code, item in self.tonight.series.items()
        }
        variation = {
            member: self.tonight.variation_by_type(held, prices) for member, held in self.holdings.items()
        }
        for member, by_series in self.corrections.items():
            by_type = variation.setdefault(member, {})
            for series, due in by_series.items():
                by_type[series.contract_type.code] = by_type.get(series.contract_type.code, ZERO) + due
        return stress.failures(variation, self.resources)

    def estimate(self, member: str, tonight: Tonight) -> Estimate:
        return Estimate(
            tonight,
            self.holdings.get(member, {}),
            margin=self.resources.margins.get(member, ZERO),
            debt=sum(self.resources.debts.get(member, {}).values(), ZERO),
            reserved=ZERO,
            can_be_called=member in self.resources.active,
            corrections=self.corrections.get(member, {}),
        )


def read_exposure() -> Exposure:
    """Margin promised to accepted transfers is left out: it is gone before the session."""
    tonight, members = read_tonight(), list(Member.objects.all())
    owing = set(debts.all_debts()) - {case.member.code for case in dues.after_waterfall()}
    reserve, percent = ledger.reserve_fund().balance, RESERVE_CAP_PCT.on(tonight.day)
    accounts, reserved = ledger.margin_accounts(), balances.reserved_margins(members)
    resources = stress.Resources(
        margins={
            member.code: max(accounts[member.code].balance - reserved[member.pk], ZERO)
            for member in members
            if member.code in accounts
        },
        debts={member.code: debts.debt_by_type(member) for member in members if member.code in owing},
        guarantees=guarantee_balances(members),
        active=frozenset(member.code for member in members if member.status == Member.Status.ACTIVE),
        reserve_cap=reserve_cap(reserve, percent),
        reserve=reserve,
        cap_pct=percent,
        days_ahead=_days_ahead(members, owing),
    )
    cap = Working(
        _("The reserve fund × the part that one liquidation day may use, rounded down"),
        "FR 24",
        Tenge(resources.reserve_cap),
        [(_("Reserve fund"), Tenge(reserve)), (_("Part, %"), plain(percent))],
    )
    held = positions.holdings(through=tonight.day)
    return Exposure(tonight, held, resources, cap, after_execution.amounts_due(tonight.day))


def _days_ahead(members: list[Member], owing: set[str]) -> dict[str, int]:
    """A defaulter's waterfall comes first, then that of those who are failing already."""
    failing = (Member.Status.INSOLVENT, Member.Status.LIQUIDATING)
    ahead = {member.code: 1 for member in members if member.code in owing or member.status in failing}
    return ahead | {member.code: 2 for member in members if member.status == Member.Status.DEFAULTED}
