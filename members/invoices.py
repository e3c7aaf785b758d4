"""Fees, penalties and fines: issued once, and followed until paid."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, due, texts
from core.compiled import compiled
from core.keys import first_use
from core.reading import shared
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Value, Words, Working
from core.states import advance, lock, lock_name
from members import hooks, ledger
from members.models import Account, Entry, Invoice, Member
from members.notices import notify


@dataclass(frozen=True)
class Line:
    description: Words
    amount: Decimal
    working: Working | None = None


@transaction.atomic
def issue(
    key: str, member: Member, kind: Invoice.Kind, description: Words, lines: Sequence[Line], due_at: datetime
) -> Invoice | None:
    """None if the lines come to nothing. A known key returns the first invoice."""
    amount = sum((line.amount for line in lines), ZERO)
    if amount <= 0:
        return None
    # Not the books' lock: repo invoices its fees under a lock of its own.
    lock_name(f"invoice:{key}")
    if known := first_use(Invoice.objects.all(), key, member_id=member.pk, amount=amount):
        return known
    invoice = Invoice.objects.create(
        key=key,
        member=member,
        kind=kind,
        description=texts.store(description),
        amount=amount,
        **due.term(due_at),
        lines=[_stored(line) for line in lines],
    )
    audit.record("issue", invoice, _("Issued"))
    notify(
        member,
        "invoice",
        Text(_("Invoice %(number)s for %(amount)s"), number=invoice.number, amount=Tenge(amount)),
        Text(
            _("%(description)s. Pay by %(due)s, and quote %(number)s in the payment's purpose."),
            description=description,
            due=invoice.deadline or due_at,
            number=invoice.number,
        ),
        link=f"/invoices/{invoice.pk}/",
    )
    return invoice


def _stored(line: Line) -> dict[str, object]:
    return {
        "description": texts.store(line.description),
        "amount": texts.store(Tenge(line.amount)),
        "working": texts.store(line.working),
    }


@transaction.atomic
def pay(
    invoice: Invoice,
    amount: Decimal,
    key: str,
    *,
    source: Account | None = None,
    value_at: datetime | None = None,
) -> Invoice:
    """Books a payment, whole or in part, from the bank or from `source` (the suspense account)."""
    ledger.require_amount(amount)
    ledger.lock_books()
    invoice = lock(invoice)
    entry_key = f"invoice:{invoice.pk}:{key}"
    is_retry = Entry.objects.filter(key=entry_key).exists()
    if not is_retry and amount > invoice.outstanding:
        raise Refusal(
            "invoice_overpaid",
            _("Only %(amount)s is outstanding on %(number)s."),
            amount=Tenge(invoice.outstanding),
            number=invoice.number,
        )
    ledger.move(
        entry_key,
        f"invoice:{invoice.kind}",
        Text(_("Payment of invoice %(number)s"), number=invoice.number),
        source or ledger.correspondent(),
        _paid_to(invoice),
        amount,
        value_at=value_at,
    )
    if is_retry:
        return invoice
    invoice.paid += amount
    invoice.save(update_fields=["paid"])
    audit.record("pay", invoice, Text(_("Received %(amount)s"), amount=Tenge(amount)))
    if invoice.paid == invoice.amount:
        invoice = advance(invoice, "settle")
        _closed(invoice)
    return invoice


@transaction.atomic
def take_back(invoice: Invoice, amount: Decimal, key: str, *, taken_at: datetime | None = None) -> Entry:
    """The bank has taken back a payment of the invoice. That much is due again, by the first deadline."""
    ledger.require_amount(amount)
    ledger.lock_books()
    invoice = lock(invoice)
    entry_key = f"invoice:{invoice.pk}:taken_back:{key}"
    is_retry = Entry.objects.filter(key=entry_key).exists()
    values: dict[str, Value] = {"amount": Tenge(amount), "number": invoice.number}
    if not is_retry and amount > invoice.paid:
        raise Refusal("not_paid", _("Less than %(amount)s has been paid on %(number)s."), "", **values)
    words = Text(_("The bank has taken back %(amount)s that was paid on invoice %(number)s"), **values)
    ends = _paid_to(invoice), ledger.correspondent()
    entry = ledger.move(entry_key, f"invoice:{invoice.kind}", words, *ends, amount, value_at=taken_at)
    assert entry is not None
    if not is_retry:
        invoice.paid -= amount
        invoice.save(update_fields=["paid"])
        audit.record("take_back", invoice, words)
        if invoice.state == Invoice.State.PAID:
            invoice = advance(invoice, "reopen")
        body = Text(_("%(amount)s is now left to pay."), amount=Tenge(invoice.outstanding))
        notify(invoice.member, "invoice", words, body, link=f"/invoices/{invoice.pk}/")
    return entry


@transaction.atomic
def reduce(invoice: Invoice, line: Line, why: Words) -> Invoice:
    """Adds a negative line. Whatever has then been paid too much is credited to the member's margin."""
    ledger.lock_books()
    invoice = lock(invoice)
    invoice.lines.append(_stored(line))
    invoice.amount += line.amount
    credited = max(invoice.paid - invoice.amount, ZERO)
    ledger.move(
        f"invoice:{invoice.pk}:credit:{len(invoice.lines)}",
        "invoice_credit",
        Text(_("Paid too much on invoice %(number)s"), number=invoice.number),
        _paid_to(invoice),
        ledger.margin_account(invoice.member),
        credited,
    )
    invoice.paid -= credited
    invoice.save(update_fields=["lines", "amount", "paid"])
    values = {"number": invoice.number, "amount": Tenge(-line.amount)}
    subject = Text(_("Invoice %(number)s is reduced by %(amount)s"), **values)
    audit.record("reduce", invoice, Text("%(what)s. %(why)s", what=subject, why=why))
    if credited:
        words = Text(_("%(amount)s that was paid too much is credited to margin"), amount=Tenge(credited))
        audit.record("credit", invoice, words)
    if invoice.state != Invoice.State.CANCELLED and not invoice.amount:
        invoice = advance(invoice, "reduce_to_nothing", note=why)
    elif invoice.state == Invoice.State.UNPAID and not invoice.outstanding:
        invoice = advance(invoice, "settle")
    body = Text(
        _("%(why)s Left to pay: %(left)s. Credited to your margin: %(credited)s."),
        why=why,
        left=Tenge(invoice.outstanding),
        credited=Tenge(credited),
    )
    notify(invoice.member, "invoice", subject, body, link=f"/invoices/{invoice.pk}/")
    return invoice


@transaction.atomic
def cancel(invoice: Invoice, reason: Words) -> Invoice:
    ledger.lock_books()
    invoice = advance(invoice, "cancel", note=reason)
    subject = Text(_("Invoice %(number)s is cancelled"), number=invoice.number)
    notify(invoice.member, "invoice", subject, reason, link=f"/invoices/{invoice.pk}/")
    _closed(invoice)
    return invoice


def _paid_to(invoice: Invoice) -> Account:
    is_income = invoice.kind != Invoice.Kind.TAKEN_BACK
    return ledger.exchange_account(Account.Kind.INCOME if is_income else Account.Kind.RECEIVABLE)


def _closed(invoice: Invoice) -> None:
    hooks.invoice_closed(invoice)
    reckon(Scope.MONEY, cause=Text(_("Invoice %(number)s is no longer due."), number=invoice.number))


@shared
def unpaid(member: Member | None = None) -> list[Invoice]:
    return _unpaid_by(member) if member else _all_unpaid()


def _unpaid() -> QuerySet[Invoice]:
    return Invoice.objects.filter(state=Invoice.State.UNPAID).select_related("member").order_by("due_at")


_all_unpaid = compiled(_unpaid)
_unpaid_by = compiled(lambda member: _unpaid().filter(member=member))


def overdue(member: Member | None = None) -> list[Invoice]:
    return [invoice for invoice in unpaid(member) if invoice.is_overdue]
