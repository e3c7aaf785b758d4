"""Money that staff record counts at once, but stays until a statement or a second person confirms it."""

import re
from collections.abc import Iterable
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment, PaymentReturn
from clearing.transfers.models import Receipt
from core import audit, stage
from core.refusals import Conflict, Forbidden
from core.roles import Role, require_role
from core.rules.money import ZERO
from core.states import advance
from members import ledger
from members.models import Entry, Invoice, Member, User


def waiting() -> QuerySet[Receipt]:
    return Receipt.objects.filter(state=Receipt.State.UNCONFIRMED)


def unconfirmed(member: Member) -> Decimal:
    total: Decimal = waiting().filter(member=member).aggregate(sum=Sum("amount", default=ZERO))["sum"]
    return total


def note(entry: Entry, member: Member, amount: Decimal, reference: str, by: str | None = None) -> None:
    by = audit.actor() if by is None else by
    receipt = Receipt.objects.create(
        entry=entry, member=member, amount=amount, reference=reference, recorded_by=by
    )
    audit.record("record", receipt, _("Recorded"))


def note_invoice_payment(invoice: Invoice, entry: Entry, amount: Decimal) -> None:
    note(entry, invoice.member, amount, invoice.number)


def note_payment(payment: Payment, reference: str) -> None:
    """Refuses a bank reference that has been recorded before, for any member."""
    same = Payment.objects.filter(key__iregex=rf"^manual:[^:]+:\s*{re.escape(reference.strip())}\s*$")
    taken_back = PaymentReturn.objects.filter(moved_to=None).values("payment")
    if other := same.exclude(pk=payment.pk).exclude(pk__in=taken_back).first():
        message = _("The reference %(reference)s has already been recorded, for %(member)s.")
        raise Conflict("reference_known", message, reference=reference, member=other.member.code)
    note(payment.entry, payment.member, payment.amount, reference)


def confirm_by_statement(entries: Iterable[Entry], line: str) -> None:
    for receipt in waiting().filter(entry__in=[entry.pk for entry in entries]):
        advance(receipt, "confirm", line, note=line)


@transaction.atomic
def confirm(receipt: Receipt, user: User) -> Receipt:
    """A second person has seen the money at the bank."""
    require_role(user, Role.CLEARING)
    ledger.lock_books()
    if user.get_username() == receipt.recorded_by and not stage.acts_alone(user):
        raise Forbidden("four_eyes", _("You recorded this, so another person must confirm it."))
    return advance(receipt, "confirm", user.get_username())


def follow_return(record: PaymentReturn) -> None:
    """A payment that is moved to another member is still unconfirmed there."""
    for receipt in waiting().filter(entry=record.payment.entry_id):
        advance(receipt, "take_back")
        if moved := record.moved_to:
            note(moved.entry, moved.member, moved.amount, receipt.reference, receipt.recorded_by)
