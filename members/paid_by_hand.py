"""An invoice that staff mark as paid, on their word alone."""

from decimal import Decimal

from django.db import transaction

from members import hooks, invoices, ledger
from members.models import Entry, Invoice


@transaction.atomic
def pay(invoice: Invoice, amount: Decimal, key: str) -> Invoice:
    """A known key changes nothing."""
    ledger.lock_books()
    booked = Entry.objects.filter(key=f"invoice:{invoice.pk}:{key}")
    is_retry = booked.exists()
    invoice = invoices.pay(invoice, amount, key)
    if not is_retry:
        hooks.invoice_paid_by_hand(invoice, booked.get(), amount)
    return invoice
