"""A return or a storno undoes its payment, whichever of the two was loaded first."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import Max, Q
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.money import returns
from clearing.statements import books
from clearing.statements.models import BankLine
from clearing.statements.rule_settings import MATCH_DAYS
from clearing.statements.rules.overlap import differ
from clearing.transfers.models import Payout
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.text import Text
from core.states import advance, lock
from members import invoices
from members.models import Entry, Invoice
from members.paperwork.models import with_clause

State = BankLine.State
# A return that quotes its payment may come much later than one that only resembles it.
_QUOTED_WITHIN = timedelta(days=90)


def undo_all(new_lines: Sequence[BankLine]) -> None:
    """Tries the new reversals, and those that have been waiting for one of these lines."""
    waiting = Q(state__in=BankLine.WAITING, amount__in={-line.amount for line in new_lines})
    reversals = BankLine.objects.filter(Q(state=State.NEW) | waiting, is_reversal=True, twin=None)
    for line in map(lock, reversals.order_by("received_at", "pk")):
        if (line.state == State.NEW or line.is_untouched) and (original := _original_of(line)):
            try:
                with transaction.atomic():
                    _undo(line, original)
            except Refusal as refusal:
                if line.state == State.NEW:
                    books.hold(line, with_clause(refusal), original.member)


def payouts_undone_by(line: BankLine) -> list[Payout]:
    original = _original_of(line) if line.is_reversal else None
    return list(Payout.objects.filter(entry__bank_match__line=original)) if original else []


def _original_of(line: BankLine) -> BankLine | None:
    earlier = BankLine.objects.filter(
        amount=-line.amount, is_reversal=False, day__range=(line.day - _QUOTED_WITHIN, line.day)
    ).exclude(state__in=[State.REVERSED, State.REPEAT])
    # A line that may only be a repeat comes last, so that the payment itself is undone.
    fitting = sorted(earlier.order_by("-pk"), key=lambda each: bool(each.twin_id) and each.is_untouched)
    near = [each for each in fitting if (line.day - each.day).days <= MATCH_DAYS.current()]
    has_party = bool(line.bin or line.iban)
    candidates = [
        each
        for each in (fitting if has_party else near)
        if _ids(line) & _ids(each) and not differ(line.bin, each.bin)
    ] or [each for each in near if books.same_party(line, each) or not has_party]
    if not candidates or len({(each.bin, each.purpose) for each in candidates}) > 1:
        return None
    original = candidates[0]
    has_reached_nobody = original.state == State.NEW or original.is_untouched
    # The amount alone is not enough to take a member's money.
    return original if has_party or has_reached_nobody or _ids(line) & _ids(original) else None


def _ids(line: BankLine) -> set[str]:
    return {line.reference, line.number, line.transaction_id} - {""}


def _undo(line: BankLine, original: BankLine) -> None:
    if original.state != State.NEW and not original.is_untouched:
        if line.amount > 0:
            return  # A payout came back, which is credited like any other that does.
        _take_back(line, original)
    books.release(original, line)
    books.release(line, line)
    for one, other in ((original, line), (line, original)):
        advance(one, "reverse", Text(_("Cancels out with %(line)s"), line=str(other)))


def _take_back(line: BankLine, original: BankLine) -> None:
    """Takes back all that the payment paid, whether it was credited, assigned or recorded by hand."""
    key = f"statement:{line.pk}"
    paid = Entry.objects.filter(
        Q(bank_match__line=original) | Q(key__regex=rf"^(payment|invoice:\d+):statement:{original.pk}:")
    )
    last = Entry.objects.aggregate(last=Max("pk"))["last"]
    for payment in map(returns.where_it_stands, Payment.objects.filter(entry__in=paid)):
        returns.take_back(payment, f"{key}:{payment.pk}", taken_at=max(line.received_at, payment.received_at))
    for entry in paid.filter(kind__startswith="invoice:"):
        amount = entry.postings.get(amount__gt=0).amount
        invoice = Invoice.objects.get(pk=books.invoice_id_of(entry))
        invoices.take_back(invoice, amount, f"{key}:{entry.pk}", taken_at=line.received_at)
    booked = list(books.entries().filter(pk__gt=last))
    if sum(entry.at_bank for entry in booked) - original.held != line.amount:
        why = _(
            "The bank has taken back %(line)s. Correct it by a manual posting, and match this line to that."
        )
        raise Refusal("not_undone", why, line=str(original))
    books.tie(line, *booked)
    reckon(Scope.MONEY)
