"""What is public about the funds (FR 4, 5). What any one member holds is not (CR 31)."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum
from django.utils.translation import gettext_lazy as _

from core import clock, texts
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from members.announcements import publishing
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


def announce_contribution(contract_type: str, old: Decimal, new: Decimal, effective_on: date) -> None:
    """Refuses short notice (FR 4). A fund with no members has nobody to give notice to."""
    if old != new and Account.objects.filter(kind=Account.Kind.GUARANTEE, fund=contract_type).exists():
        body = Text(_("It changes from %(old)s to %(new)s."), old=Tenge(old), new=Tenge(new))
        title = _title(contract_type)
        publishing.rely_on(publishing.publish(publishing.Kind.FUNDS, title, body, effective_on))


def call_off_contribution(contract_type: str, stays: Decimal, effective_on: date) -> None:
    """Keeping the contribution as it is needs no notice period."""
    reason = Text(_("The contribution stays at %(amount)s."), amount=Tenge(stays))
    told = publishing.standing().filter(title=texts.store(_title(contract_type)), effective_on=effective_on)
    for announcement in told:
        publishing.call_off(announcement, reason)


def _title(contract_type: str) -> Text:
    return Text(_("New guarantee contribution for %(type)s"), type=contract_type)
