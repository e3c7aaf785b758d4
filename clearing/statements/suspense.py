"""What staff do with a line that waits for them (CR 5.13)."""

from collections.abc import Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.statements import books
from clearing.statements.models import BankLine
from clearing.statements.payers import INVOICE, Target
from clearing.transfers import paying
from clearing.transfers.models import Payout
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from members import ledger
from members.models import Entry, Invoice, Member


def target(
    line: BankLine,
    member: Member,
    purpose: str,
    amount: Decimal | None = None,
    fund: str = "",
    invoice: Invoice | None = None,
) -> Target:
    """With no `amount`, all that the line still holds."""
    if (purpose == INVOICE) != bool(invoice) or (invoice and invoice.member_id != member.pk):
        raise Refusal("bad_invoice", _("Choose one of this member's invoices, and only to pay an invoice."))
    return Target(member, purpose, line.held if amount is None else amount, fund, invoice)


@transaction.atomic
def assign(line: BankLine, to: Target, key: str) -> BankLine:
    """Credits all or part of a payment, as of when it reached the bank. A known key changes nothing."""
    ledger.lock_books()
    line, key = lock(line), f"statement:{line.pk}:{key}"
    if Entry.objects.filter(
        key=f"invoice:{to.invoice.pk}:{key}" if to.invoice else f"payment:{key}"
    ).exists():
        return line
    _require_held(line, to.amount)
    to.pay(line, key, books.suspense())
    return _assigned(line, to.amount, to.label, to.member)


@transaction.atomic
def assign_to_payout(line: BankLine, payout: Payout) -> BankLine:
    """The payment is a payout that came back."""
    ledger.lock_books()
    line = lock(line)
    _require_held(line, payout.amount)
    paying.record_bank_return(payout, source=books.suspense())
    outcome = Text(_("Transfer %(number)s came back"), number=payout.reference)
    return _assigned(line, payout.amount, outcome, payout.order.member)


@transaction.atomic
def send_back(line: BankLine, reason: str) -> BankLine:
    """Books the return of what the line still holds. A later statement's debit is matched to it."""
    ledger.lock_books()
    line = lock(line)
    _require_held(line, line.held)
    words = Text(_("Payment %(line)s, returned to the payer"), line=str(line))
    key = f"suspense:{line.pk}:returned"
    ledger.move(key, "suspense_return", words, books.suspense(), ledger.correspondent(), line.held)
    outcome = Text("%(amount)s · %(what)s", amount=Tenge(line.held), what=reason)
    return advance(line, "send_back", outcome, note=outcome)


@transaction.atomic
def match(line: BankLine, entries: Sequence[Entry]) -> BankLine:
    """The line is in the books already, as these entries."""
    line = _untouched(line)
    found = list(books.unmatched().filter(pk__in=[entry.pk for entry in entries]))
    total = sum((entry.at_bank for entry in found), ZERO)
    if total != line.amount:
        message = _("The unmatched entries chosen come to %(total)s, but the line is %(amount)s.")
        raise Refusal("wrong_total", message, total=Tenge(total), amount=Tenge(line.amount))
    books.release(line, line)
    return books.match(line, found)


@transaction.atomic
def dismiss(line: BankLine, reason: str) -> BankLine:
    """Another statement has already brought this movement, in other words."""
    line = _untouched(line)
    books.release(line, line)
    return advance(line, "dismiss", reason, note=reason)


def _untouched(line: BankLine) -> BankLine:
    ledger.lock_books()
    line = lock(line)
    if not line.is_untouched:
        raise Refusal("wrong_state", _("%(line)s has been dealt with, in whole or in part."), line=str(line))
    return line


def _require_held(line: BankLine, amount: Decimal) -> None:
    if not line.held or amount > line.held:
        message = _("%(line)s has only %(amount)s in suspense.")
        raise Refusal("not_in_suspense", message, line=str(line), amount=Tenge(line.held))


def _assigned(line: BankLine, amount: Decimal, label: Words, member: Member) -> BankLine:
    outcome = Text("%(amount)s · %(what)s", amount=Tenge(amount), what=label)
    if amount == line.held:
        return advance(line, "credit", outcome, member, note=outcome)
    rest = _("Part has been assigned. The history shows where it went.")
    return advance(line, "hold", rest, line.held - amount, member, note=outcome)
