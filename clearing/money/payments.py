"""Money that members pay in (CR 5.13, 15.3, 19)."""

from datetime import datetime
from decimal import Decimal
from typing import NotRequired, TypedDict, Unpack

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import ContractType, Payment
from clearing.money import hooks as payment_hooks
from clearing.money import repayment
from clearing.money.contributions import contributions
from core import audit, clock
from core.keys import first_use
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import lock
from members import ledger
from members.models import Account, Member
from members.notices import notify

Purpose = Payment.Purpose


class _Particulars(TypedDict):
    amount: Decimal
    purpose: str
    fund: NotRequired[str]
    received_at: NotRequired[datetime | None]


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

    A contribution that names no `fund` fills the open calls, oldest first, and then the member's types in
    code order. What exceeds the required contribution goes to margin. A known key returns the first payment.
    """
    ledger.require_amount(amount)
    ledger.lock_books()
    if known := first_use(
        Payment.objects.all(), key, member_id=member.pk, amount=amount, purpose=purpose, fund=fund
    ):
        return known
    member = lock(member)
    received_at = received_at or clock.now()
    check(member, purpose, fund, received_at)
    as_margin = purpose == Purpose.MARGIN or any(hooks.pays_only_margin(member))
    legs = [] if as_margin else _contribution_legs(member, amount, fund)
    to_margin = amount - sum(part for _account, part in legs)
    legs.append((ledger.margin_account(member), to_margin))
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
    if to_margin:
        repayment.repay(member, repayment_key(payment), paid_at=received_at)
    hooks.payment_received(payment)
    reckon(Scope.MONEY, cause=Text(_("A payment of %(when)s has been recorded."), when=received_at))
    return payment


def repayment_key(payment: Payment) -> str:
    """Begins the key of each entry by which the payment repaid what its member owed."""
    return f"repayment:{payment.pk}"


@transaction.atomic
def receive_by_hand(reference: str, member: Member, **payment: Unpack[_Particulars]) -> Payment:
    """Credits what staff enter themselves, once for each of the bank's references."""
    ledger.lock_books()
    key = f"manual:{member.code}:{reference}"
    is_retry = Payment.objects.filter(key=key).exists()
    recorded = receive(key, member, **payment)
    if not is_retry:
        payment_hooks.recorded_by_hand(recorded, reference)
    return recorded


def check(member: Member, purpose: str, fund: str, received_at: datetime) -> None:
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
    held = contributions(member)
    room = {code: contribution.short for code, contribution in held.items() if fund in ("", code)}
    called = [each for found in hooks.called_contributions(member) for each in found]
    legs = []
    for code, wanted in [*called, *room.items()]:
        if part := min(amount, wanted, room.get(code, ZERO)):
            legs.append((held[code].account, part))
            room[code] -= part
            amount -= part
    return legs
