"""The morning's second check and payment (CR 20.3), and payments that come back."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.transfers import checks, file_contents, hooks, orders, receipts, releases
from clearing.transfers.models import PaymentFile, Payout, TransferOrder
from core import audit, clock
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from members import ledger
from members.banking.models import BankAccount
from members.models import Account, Entry, Member
from members.paperwork import signing
from members.paperwork.models import with_clause


@transaction.atomic
def pay_accepted(day: date) -> PaymentFile | None:
    """Pays whole, or refuses whole, each order handed in before `day`, the earliest first."""
    ledger.lock_books()
    paid: list[Payout] = []
    for order in orders.accepted().filter(signed_at__lt=clock.at(day)).select_related("member"):
        try:
            _check_again(order)
        except Refusal as refusal:
            signing.refuse(order, with_clause(refusal))
        else:
            paid += _pay(order)
    return _new_file(day, paid)


@transaction.atomic
def mark_sent(file: PaymentFile) -> PaymentFile:
    ledger.lock_books()
    releases.release_in_sending(lock(file))
    return advance(file, "send")


@transaction.atomic
def make_anew(file: PaymentFile, reason: Words, *, without: Sequence[Payout] = ()) -> PaymentFile | None:
    """Replaces an unsent file by one with today's details. The payouts left out go back to their members."""
    ledger.lock_books()
    file = lock(file)
    payouts = list(file.payouts.select_related("order__member", "account"))
    if _is_at_bank(payouts):
        message = _("A statement shows that the bank has %(file)s. Mark it as sent.")
        raise Refusal("file_at_bank", message, file=file.number)
    if not set(without) <= set(payouts):
        raise Refusal("not_in_file", _("%(file)s has no such payout."), file=file.number)
    file = advance(file, "replace", note=reason)
    for payout in without:
        entry = _put_back(payout, reason, None)
        # Somebody has a copy, so only their word says that the bank does not.
        if file.downloaded_at:
            receipts.note(entry, payout.order.member, payout.amount, payout.reference)
    return _new_file(
        file.day, [each for each in payouts if each not in without and not each.returned_at], file
    )


@transaction.atomic
def record_return(payout: Payout, reason: Words, *, source: Account | None = None) -> TransferOrder:
    """Puts a payment back on the account that it left, from the bank or from `source` (suspense).

    If its file has not left the portal, a new file is made without it.
    """
    payout = _returnable(payout)
    if (file := _unsent_file(payout)) and not file.downloaded_at and source is None:
        make_anew(file, reason, without=[payout])
    else:
        _require_sent(payout)
        entry = _put_back(payout, reason, source)
        if source is None and audit.actor():
            receipts.note(entry, payout.order.member, payout.amount, payout.reference)
    return TransferOrder.objects.get(pk=payout.order_id)


@transaction.atomic
def record_bank_return(payout: Payout, *, source: Account | None = None) -> None:
    """A statement's line shows that the payment came back."""
    payout = _returnable(payout)
    _require_sent(payout)
    _put_back(payout, _("The bank has returned the payment."), source)


def _returnable(payout: Payout) -> Payout:
    ledger.lock_books()
    payout = lock(payout)
    if payout.entry_id is None or payout.returned_at:
        message = _("%(reference)s was never paid, or has come back already.")
        raise Refusal("not_returnable", message, reference=payout.reference)
    return payout


def _is_at_bank(payouts: Sequence[Payout]) -> bool:
    return any(hooks.seen_at_bank([payout.entry_id for payout in payouts if payout.entry_id]))


def _unsent_file(payout: Payout) -> PaymentFile | None:
    """Locked, so that nobody downloads it meanwhile."""
    file = lock(payout.file) if payout.file else None
    return file if file and file.state == PaymentFile.State.READY and not _is_at_bank([payout]) else None


def _require_sent(payout: Payout) -> None:
    if file := _unsent_file(payout):
        message = _(
            "%(reference)s is in %(file)s, which is not marked as sent. "
            "Mark that file as sent, or make it anew without this payout."
        )
        raise Refusal("file_unsent", message, reference=payout.reference, file=file.number)


def _put_back(payout: Payout, reason: Words, source: Account | None) -> Entry:
    payout = _returnable(payout)
    order = payout.order
    entry = ledger.move(
        f"transfer:{payout.reference}:returned",
        "transfer_returned",
        Text(_("Transfer %(number)s came back"), number=payout.reference),
        source or ledger.correspondent(),
        _account_of(order),
        payout.amount,
    )
    assert entry is not None
    payout.returned_at = clock.now()
    payout.save(update_fields=["returned_at"])
    why = Text(
        _("%(amount)s is back on your account. %(reason)s"), amount=Tenge(payout.amount), reason=reason
    )
    order = advance(order, "come_back", why, note=why)
    signing.tell(order, Text(_("Transfer %(number)s came back"), number=order.number), why)
    reckon(Scope.MONEY)
    return entry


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


def _new_file(day: date, payouts: list[Payout], replaces: PaymentFile | None = None) -> PaymentFile | None:
    if not payouts:
        return None
    day, payouts = max(day, clock.today()), sorted(payouts, key=lambda payout: (payout.order_id, payout.line))
    file = PaymentFile.objects.create(
        day=day, contents=file_contents.to_store(day, payouts), replaces=replaces
    )
    Payout.objects.filter(pk__in=[payout.pk for payout in payouts]).update(file=file)
    audit.record("make", file, _("Made"))
    return file


def _pay(order: TransferOrder) -> list[Payout]:
    payouts = list(order.payouts.select_related("account"))
    for payout in payouts:
        payout.entry = ledger.move(
            f"transfer:{payout.reference}",
            "transfer",
            Text(_("Transfer %(number)s"), number=payout.reference),
            _account_of(order),
            ledger.correspondent(),
            payout.amount,
        )
        payout.save(update_fields=["entry"])
    advance(order, "pay")
    signing.tell(
        order,
        Text(_("Transfer %(number)s of %(amount)s is paid"), number=order.number, amount=Tenge(order.amount)),
        _("The money has left your account with the exchange."),
    )
    return payouts


def _account_of(order: TransferOrder) -> Account:
    return Account.objects.get(kind=order.source, member=order.member, fund=order.fund)
