"""The funds' totals, which are public (FR 5). What any one member holds is not (CR 31)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from core import clock
from core.rules.money import ZERO
from members.models import Account


@dataclass(frozen=True)
class Totals:
    at: datetime
    reserve_fund: Decimal
    guarantee_funds: dict[str, Decimal]

    @property
    def total(self) -> Decimal:
        return sum(self.guarantee_funds.values(), self.reserve_fund)


def totals() -> Totals:
    accounts = Account.objects.filter(kind__in=[Account.Kind.RESERVE, Account.Kind.GUARANTEE])
    by_type = dict(accounts.values_list("fund").annotate(Sum("balance")).order_by("fund"))
    return Totals(clock.now(), by_type.pop("", ZERO), by_type)
