"""What a member holds in each guarantee fund, against what it must hold (FR 10-12)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from clearing.models import ContractType
from core import clock
from core.rules.money import ZERO
from members import ledger
from members.models import Account, Member


@dataclass(frozen=True)
class Contribution:
    account: Account
    required: Decimal

    @property
    def short(self) -> Decimal:
        return max(self.required - self.account.balance, ZERO)


def required_contributions(day: date | None = None) -> dict[str, Decimal]:
    """By contract type code."""
    day = day or clock.today()
    return {
        kind.code: kind.terms_on(day).guarantee for kind in ContractType.objects.prefetch_related("terms")
    }


def contributions(member: Member, required: dict[str, Decimal] | None = None) -> dict[str, Contribution]:
    """By contract type code, in code order. The National Bank has none."""
    required = required or required_contributions()
    return {
        fund: Contribution(account, required[fund])
        for fund, account in ledger.guarantee_accounts(member).items()
    }
