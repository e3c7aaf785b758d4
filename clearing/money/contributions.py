"""What a member holds in each guarantee fund, against what it must hold (FR 10-12)."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from clearing.market.live import contract_types
from core import clock
from core.reading import shared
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


@shared
def required_contributions(day: date | None = None) -> dict[str, Decimal]:
    """By contract type code."""
    on = day or clock.today()
    return {kind.code: kind.terms_on(on).guarantee for kind in contract_types().values()}


def contributions(member: Member, required: dict[str, Decimal] | None = None) -> dict[str, Contribution]:
    """By contract type code, in code order. The National Bank has none."""
    required = required or required_contributions()
    return {
        fund: Contribution(account, required[fund])
        for fund, account in ledger.guarantee_accounts(member).items()
    }


def contributions_of(member_ids: Iterable[int]) -> dict[int, dict[str, Contribution]]:
    """`contributions` for each of these members."""
    found: dict[int, dict[str, Contribution]] = {member_id: {} for member_id in member_ids}
    accounts = Account.objects.filter(kind=Account.Kind.GUARANTEE, member__in=list(found)).order_by("fund")
    required = required_contributions() if found else {}
    for account in accounts:
        assert account.member_id
        found[account.member_id][account.fund] = Contribution(account, required[account.fund])
    return found
