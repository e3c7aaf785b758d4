"""A payment that the bank took back, or that was credited to the wrong member."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment, PaymentReturn
from clearing.money import hooks, payments
from core import audit, clock
from core.keys import first_use
from core.reckoning import Scope, reckon, reckoning_after
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Value, Words, Working
from members import invoices, ledger
from members.models import Account, Entry, Invoice, Member
from members.notices import notify


def is_returned(payment: Payment) -> bool:
    return PaymentReturn.objects.filter(payment=payment).exists()


def where_it_stands(payment: Payment) -> Payment:
    """Itself, or what it became when it was moved to another member."""
    while moved := Payment.objects.filter(moved_from__payment=payment).first():
        payment = moved
    return payment


def check(payment: Payment, taken_at: datetime | None = None, to: Member | None = None) -> None:
    if is_returned(payment):
        raise Refusal("already_returned", _("This payment has already been taken back or moved."))
    if taken_at and not payment.received_at <= taken_at <= clock.now():
        message = _("It can have been taken back only between %(received)s and now.")
        raise Refusal("bad_moment", message, received=payment.received_at)
    if to and to.pk == payment.member_id:
        raise Refusal("same_member", _("The payment is already credited to this member."))
    if to:
        payments.check(to, payment.purpose, payment.fund, payment.received_at)


def sources(payment: Payment) -> list[tuple[Account, Decimal]]:
    """Where it comes back from: the contributions that it filled, then margin. The rest is owed."""
    filled = payment.entry.postings.filter(account__kind=Account.Kind.GUARANTEE).select_related("account")
    parts = [(each.account, min(each.amount, each.account.balance)) for each in filled.order_by("line")]
    left = payment.amount - sum(part for _account, part in parts)
    margin = ledger.margin_account(payment.member)
    from_margin = min(left, margin.balance)
    parts += [(margin, from_margin), (ledger.exchange_account(Account.Kind.RECEIVABLE), left - from_margin)]
    return [(account, part) for account, part in parts if part]


@transaction.atomic
def take_back(payment: Payment, key: str, *, taken_at: datetime | None = None) -> PaymentReturn:
    """A known key returns the first record."""
    ledger.lock_books()
    if known := first_use(PaymentReturn.objects.all(), key, payment_id=payment.pk, moved_to=None):
        return known
    check(payment, taken_at)
    why = Text(_("The bank has taken back your payment of %(amount)s of %(when)s."), **_values(payment))
    entry, invoice = _take_out(payment, _("Payment taken back by the bank"), taken_at or clock.now(), why)
    record = PaymentReturn.objects.create(key=key, payment=payment, entry=entry, invoice=invoice)
    hooks.payment_returned(record)
    reckon(Scope.MONEY, cause=why)
    return record


@transaction.atomic
def move(payment: Payment, to: Member, key: str) -> PaymentReturn:
    """For both members it is as though it had gone to `to` from the start. A known key returns the first."""
    ledger.lock_books()
    moves = PaymentReturn.objects.all()
    if known := first_use(moves, key, lambda row: _went_to(row) == to.pk, payment_id=payment.pk):
        return known
    check(payment, to=to)
    why = Text(_("The payment of %(amount)s of %(when)s was not yours."), **_values(payment))
    with reckoning_after(Scope.MONEY, cause=_("A payment has been moved to the member that made it.")):
        entry, invoice = _take_out(payment, _("Payment credited by mistake"), payment.received_at, why)
        moved = payments.receive(
            f"moved:{payment.pk}",
            to,
            payment.amount,
            payment.purpose,
            fund=payment.fund,
            received_at=payment.received_at,
        )
        record = PaymentReturn.objects.create(
            key=key, payment=payment, moved_to=moved, entry=entry, invoice=invoice
        )
        hooks.payment_returned(record)
        return record


def _went_to(record: PaymentReturn) -> int | None:
    return record.moved_to.member_id if record.moved_to else None


def _values(payment: Payment) -> dict[str, Value]:
    return {"amount": Tenge(payment.amount), "when": payment.received_at}


def _take_out(payment: Payment, title: Words, value_at: datetime, why: Text) -> tuple[Entry, Invoice | None]:
    parts = sources(payment)
    legs = [(ledger.correspondent(), payment.amount), *((account, -part) for account, part in parts)]
    entry = ledger.post(f"payment-return:{payment.pk}", "payment_return", title, legs, value_at=value_at)
    assert entry is not None
    audit.record("take_back", payment, title)
    owed = sum((part for account, part in parts if account.kind == Account.Kind.RECEIVABLE), ZERO)
    taken = Tenge(payment.amount - owed)
    body = Text(_("%(why)s Your accounts have been debited with %(taken)s."), why=why, taken=taken)
    notify(payment.member, "payment_returned", title, body, link="/statement/")
    working = Working(
        _("The payment − what your accounts still held of it"),
        "",
        Tenge(owed),
        [(_("Payment"), Tenge(payment.amount)), (_("Taken from your accounts"), taken)],
    )
    line = invoices.Line(why, owed, working)
    return entry, invoices.issue(
        entry.key, payment.member, Invoice.Kind.TAKEN_BACK, title, [line], clock.now()
    )
