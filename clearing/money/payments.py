"""Money that members pay in (CR 5.13, 15.3, 19)."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import ContractType, Payment
from clearing.money import margin_calls, repayment
from clearing.money.contributions import contributions
from core import audit, clock
from core.keys import first_use
from core.refusals import Refusal
from core.rules.text import Tenge, Text
from core.states import lock
from members import ledger
from members.models import Account, Member
from members.notices import notify

Purpose = Payment.Purpose


@transaction.atomic
def receive(
    key: str,
    member: Member,
    amount: Decimal,
    purpose: str,
    *,
    fund: str = "",
    received_at: datetime | None = None,
    source: Account | None = None,
) -> Payment:
    """Credits a payment from the bank, or from `source` (the suspense account).

    A contribution that names no `fund` fills the member's types in code order. What exceeds the required
    contribution goes to margin. A known key returns the first payment.
    """
    ledger.require_amount(amount)
    ledger.lock_books()
    if known := first_use(
        Payment.objects.all(), key, member_id=member.pk, amount=amount, purpose=purpose, fund=fund
    ):
        return known
    member = lock(member)
    received_at = received_at or clock.now()
    _check(member, purpose, fund, received_at)
    as_margin = purpose == Purpose.MARGIN or any(hooks.pays_only_margin(member))
    legs = [] if as_margin else _contribution_legs(member, amount, fund)
    legs.append((ledger.margin_account(member), amount - sum(part for _account, part in legs)))
    entry = ledger.post(
        f"payment:{key}",
        "payment",
        _("Margin paid in") if as_margin else _("Guarantee contribution paid in"),
        [(source or ledger.correspondent(), -amount), *legs],
        value_at=received_at,
    )
    assert entry is not None
    payment = Payment.objects.create(
        key=key,
        member=member,
        amount=amount,
        purpose=purpose,
        fund=fund,
        received_at=received_at,
        entry=entry,
    )
    audit.record("receive", payment, _("Recorded"))
    notify(
        member,
        "payment",
        Text(_("%(amount)s received"), amount=Tenge(amount)),
        Text(
            _("Your payment of %(when)s has been credited. The statement shows where it went."),
            when=received_at,
        ),
        link="/statement/",
    )
    if as_margin:
        repayment.repay(member, f"repayment:{payment.pk}", paid_at=received_at)
    margin_calls.review()
    hooks.payment_received(payment)
    return payment


def receive_by_hand(reference: str, member: Member, **payment: Any) -> Payment:
    """Credits what staff enter themselves, once for each of the bank's references."""
    return receive(f"manual:{member.code}:{reference}", member, **payment)


def _check(member: Member, purpose: str, fund: str, received_at: datetime) -> None:
    if purpose not in Purpose.values or (fund and purpose == Purpose.MARGIN):
        raise Refusal("bad_purpose", _("A payment is either margin or a guarantee contribution."), "CR 5.13")
    if fund and not ContractType.objects.filter(code=fund).exists():
        raise Refusal("unknown_type", _("There is no contract type %(code)s."), code=fund)
    if member.status in (Member.Status.APPLICANT, Member.Status.LEFT):
        raise Refusal(
            "not_admitted", _("%(member)s is not admitted to the market."), "CR 3.1", member=member.code
        )
    if received_at > clock.now():
        raise Refusal("future_payment", _("A payment can't have reached the bank in the future."))


def _contribution_legs(member: Member, amount: Decimal, fund: str) -> list[ledger.Leg]:
    legs = []
    for code, contribution in contributions(member).items():
        if fund in ("", code):
            part = min(amount, contribution.short)
            legs.append((contribution.account, part))
            amount -= part
    return legs
