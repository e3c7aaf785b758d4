"""Applies a member's margin to what it owes: the funds first, then its claimants (FR 27, CR 23.4)."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from decimal import Decimal

from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.money import debts
from core import clock
from core.rules.money import ZERO, split
from members import ledger
from members.models import Entry, Member


def repay(
    member: Member, key: str, available: Decimal | None = None, paid_at: datetime | None = None
) -> None:
    """Spends at most `available`, by default the whole margin balance. Call it with the books locked."""
    if available is None:
        available = ledger.margin_balance(member)
    available -= sum(hooks.repay_funds(member, available, key, paid_at or clock.now()), ZERO)
    owed = debts.debt_by_type(member)
    if amount := min(available, sum(owed.values(), ZERO)):
        sources = [(ledger.margin_account(member), -amount)]
        why = _("Repayment of withheld variation margin")
        debts.pay_claimants(member, split(amount, owed), sources, f"{key}:claims", why, paid_at)


def repay_together(
    members: Iterable[Member],
    key: str,
    paid_at: datetime | None = None,
    *,
    held_back: Mapping[str, Decimal] | None = None,
) -> None:
    """Each repays from its balance as it stood before any of these repayments, less what is `held_back`."""
    held_back = held_back or {}
    balances = {
        member: ledger.margin_balance(member) - held_back.get(member.code, ZERO)
        for member in sorted(members, key=lambda item: item.code)
    }
    for member, balance in balances.items():
        repay(member, f"{key}:{member.code}", balance, paid_at)


def repay_now(members: Iterable[Member], paid_at: datetime | None = None) -> None:
    """For an occasion that has no key of its own: the journal's length tells one from the next."""
    last = Entry.objects.aggregate(last=Max("pk", default=0))["last"]
    repay_together(members, f"repayment-after:{last}", paid_at)


def owing_members() -> list[Member]:
    return list(Member.objects.filter(code__in=set(debts.all_debts()).union(*hooks.owing_funds())))
