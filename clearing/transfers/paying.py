"""The morning's second check and payment (CR 20.3), and payments that come back."""

from datetime import date
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.money import margin_calls
from clearing.transfers import checks, orders
from clearing.transfers.models import PaymentFile, Payout, TransferOrder
from core import audit, clock
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import advance, lock
from members import ledger
from members.banking.models import BankAccount
from members.models import Account, Member
from members.paperwork import signing
from members.paperwork.models import with_clause


@transaction.atomic
def pay_accepted(day: date) -> PaymentFile | None:
    """Pays whole, or refuses whole, each order handed in before `day`, the earliest first."""
    ledger.lock_books()
    file = None
    for order in orders.accepted().filter(signed_at__lt=clock.at(day)).select_related("member"):
        try:
            _check_again(order)
        except Refusal as refusal:
            signing.refuse(order, with_clause(refusal))
        else:
            file = file or _new_file(day)
            _pay(order, file)
    return file


@transaction.atomic
def mark_sent(file: PaymentFile) -> PaymentFile:
    return advance(file, "send")


@transaction.atomic
def record_return(payout: Payout, reason: Any, *, source: Account | None = None) -> TransferOrder:
    """Puts a payment back on the account that it left, from the bank or from `source` (suspense)."""
    ledger.lock_books()
    payout = lock(payout)
    if payout.entry_id is None or payout.returned_at:
        message = _("%(reference)s was never paid, or has come back already.")
        raise Refusal("not_returnable", message, reference=payout.reference)
    order = payout.order
    ledger.move(
        f"transfer:{payout.reference}:returned",
        "transfer_returned",
        Text(_("Transfer %(number)s came back"), number=payout.reference),
        source or ledger.correspondent(),
        _account_of(order),
        payout.amount,
    )
    payout.returned_at = clock.now()
    payout.save(update_fields=["returned_at"])
    why = Text(
        _("%(amount)s is back on your account. %(reason)s"), amount=Tenge(payout.amount), reason=reason
    )
    order = advance(order, "come_back", why, note=why)
    signing.tell(order, Text(_("Transfer %(number)s came back"), number=order.number), why)
    margin_calls.review()
    return order


def _check_again(order: TransferOrder) -> None:
    if not order.is_refund:
        # Earlier orders have left the balance by now, and later ones must not crowd this one out.
        checks.check_order(order, reserved=ZERO)
    elif unmet := checks.unmet_obligations(order.member):
        raise unmet[0]
    elif order.member.status not in (Member.Status.LEFT, Member.Status.EXPELLED):
        raise Refusal("not_leaving", _("The member has been admitted again."), "FR 33")
    elif order.amount > _account_of(order).balance:
        raise Refusal("balance_fell", _("The account now holds less than the refund."), "FR 33")
    for payout in order.payouts.select_related("account"):
        if payout.account and payout.account.state != BankAccount.State.ACTIVE:
            raise Refusal(
                "account_closed", _("%(iban)s is no longer in use."), "CR 5.9", iban=payout.account.iban
            )


def _new_file(day: date) -> PaymentFile:
    file = PaymentFile.objects.create(day=max(day, clock.today()))
    audit.record("make", file, _("Made"))
    return file


def _pay(order: TransferOrder, file: PaymentFile) -> None:
    for payout in order.payouts.all():
        payout.file = file
        payout.entry = ledger.move(
            f"transfer:{payout.reference}",
            "transfer",
            Text(_("Transfer %(number)s"), number=payout.reference),
            _account_of(order),
            ledger.correspondent(),
            payout.amount,
        )
        payout.save(update_fields=["file", "entry"])
    advance(order, "pay")
    signing.tell(
        order,
        Text(_("Transfer %(number)s of %(amount)s is paid"), number=order.number, amount=Tenge(order.amount)),
        _("The money has left your account with the exchange."),
    )


def _account_of(order: TransferOrder) -> Account:
    return Account.objects.get(kind=order.source, member=order.member, fund=order.fund)
