"""Decides what each new line is: already in the books, undone by the bank, a payment in, or for staff."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.statements import books, payers, reversals
from clearing.statements.models import BankLine
from clearing.statements.rules import purposes
from clearing.statements.rules.content import Doubt
from clearing.transfers import paying
from clearing.transfers.models import PaymentFile, Payout
from core import clock
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Text, Words
from core.states import advance, lock
from members.models import Entry, Member
from members.paperwork.models import with_clause

Credit = tuple[Words, Decimal]

_DOUBTS = {
    Doubt.FOR_ANOTHER: _("It was paid on behalf of another party."),
    Doubt.CONVERTED: _("It was sent in another currency, and the bank gives no sum in tenge for it alone."),
    Doubt.CUT_PURPOSE: _("The purpose came in pieces, which can be joined to mean different things."),
    Doubt.TWICE: _("The file has this line twice under one reference, and no balances to show two payments."),
}


def settle(lines: Sequence[BankLine]) -> list[Credit]:
    """Says what was credited to whom. Sure matches go first, so that no other line takes their entries."""
    for line in lines:
        if not line.twin_id and (found := _recorded(line) if line.amount > 0 else _paid_out(line)):
            books.match(line, found)
    new = BankLine.objects.filter(pk__in=[line.pk for line in lines], state=BankLine.State.NEW, twin=None)
    for line in new.filter(books.before_opening()):
        advance(line, "match", _("It is in the opening balances."), None)
    reversals.undo_all(lines)
    credits = []
    for line in map(lock, lines):
        if line.state == BankLine.State.NEW:
            member = payers.payer_of(line)
            try:
                with transaction.atomic():
                    credits += _credit(line, member)
            except Refusal as refusal:
                books.hold(line, with_clause(refusal), member)
    return credits


def _reading(line: BankLine) -> purposes.Reading:
    return purposes.read(f"{line.purpose} {line.number}")


def _recorded(line: BankLine) -> Sequence[Entry]:
    """The entry by which staff have already recorded this very credit."""
    same_amount = books.unmatched().filter(at_bank=line.amount)
    if _is_from_us(line):
        return []
    if payouts := books.payouts(_reading(line).payouts):
        return list(same_amount.filter(key=f"transfer:{payouts[0].reference}:returned"))
    member = payers.payer_of(line)
    if member is None or line.is_reversal:
        return []
    near = books.unmatched_near(line).filter(at_bank=line.amount)
    quoted = [
        f"payment:manual:{member.code}:{each}"
        for each in (line.reference, line.transaction_id, line.number)
        if each
    ]
    if entry := near.filter(key__in=quoted).first():
        return [entry]
    same_day = [
        entry
        for entry in near
        if clock.day_of(entry.value_at) == line.day
        and books.member_of(entry) == member
        and _fits(line, entry)
    ]
    return sorted(same_day, key=lambda entry: abs(entry.value_at - line.received_at))[:1]


def _is_from_us(line: BankLine) -> bool:
    return not line.is_reversal and payers.holder().is_party(line.iban, line.bin)


def _fits(line: BankLine, entry: Entry) -> bool:
    reading = _reading(line)
    if reading.invoices:
        return reading.invoices == [books.invoice_id_of(entry)]
    payment = books.payment_of(entry)
    if payment is None or _is_from_currency_market(entry):
        return False
    return reading.margin == reading.guarantee or reading.margin == (payment.purpose == "margin")


def _is_from_currency_market(entry: Entry) -> bool:
    return entry.key.startswith("payment:credit:")


def _paid_out(line: BankLine) -> Sequence[Entry]:
    """The payouts, or the return from suspense, that a debit carries out."""
    if line.is_reversal:
        return []
    # A payout that was taken out of its file has been refunded, so a debit for it is a fault.
    taken_out = Payout.objects.filter(file__state=PaymentFile.State.REPLACED).values("entry")
    reading, near = _reading(line), books.unmatched_near(line).exclude(pk__in=taken_out)
    if reading.payouts:
        quoted = [payout.entry_id for payout in books.payouts(reading.payouts) if payout.entry_id]
        return _if_whole(line, books.unmatched().filter(pk__in=quoted).exclude(pk__in=taken_out))
    for entry in near.filter(at_bank=line.amount):
        payee: books.Party | None
        if entry.kind == "suspense_return":
            payee = BankLine.objects.get(pk=entry.key.split(":")[1])
            if str(payee) in line.purpose:
                return [entry]
        else:
            payee = getattr(Payout.objects.filter(entry=entry).first(), "account", None)
        if payee and books.same_party(line, payee):
            return [entry]
    if reading.payment_files:
        sent = Payout.objects.filter(file__in=reading.payment_files).exclude(account=None)
        return _if_whole(line, books.unmatched().filter(pk__in=sent.values("entry")))
    return []


def _if_whole(line: BankLine, found: Iterable[books.BankEntry]) -> Sequence[Entry]:
    return list(found) if sum(entry.at_bank for entry in found) == line.amount else []


def _credit(line: BankLine, member: Member | None) -> list[Credit]:
    if line.twin_id:
        raise Refusal(
            "maybe_repeat",
            _("It may be %(line)s again. Neither balances nor references show whether it is."),
            line=str(line.twin),
        )
    if line.amount < 0 and line.is_reversal:
        raise Refusal(
            "unknown_reversal", _("The bank has taken a payment back, and it is not certain which.")
        )
    if line.amount < 0:
        raise Refusal("unknown_debit", _("No payout fits this debit."))
    if _is_from_us(line):
        raise Refusal("own_payment", _("The payer is the exchange itself."))
    if line.doubt:
        raise Refusal(line.doubt, _DOUBTS[Doubt(line.doubt)])
    if _reading(line).payouts or line.is_reversal:
        return [_take_back(line)]
    _refuse_if_maybe_recorded(line, member)
    targets = payers.targets_of(line, member)
    books.tie(line, *(target.pay(line, f"statement:{line.pk}") for target in targets))
    numbers = ", ".join(str(target.invoice) for target in targets)
    advance(line, "credit", numbers if targets[1:] else targets[0].label, member)
    return [(target.label, target.amount) for target in targets]


def _refuse_if_maybe_recorded(line: BankLine, member: Member | None) -> None:
    """Staff may have recorded it under another day or purpose, or in parts, or have known its payer."""
    near = books.unmatched_near(line).filter(at_bank__gt=ZERO, at_bank__lte=line.amount)
    own = [
        entry
        for entry in near
        if not _is_from_currency_market(entry) and member in (None, books.member_of(entry))
    ]
    that_day = [entry for entry in own if clock.day_of(entry.value_at) == line.day]
    if found := [entry for entry in own if entry.at_bank == line.amount] or _if_whole(line, that_day):
        message = _("It may have been recorded by hand already: %(entries)s.")
        raise Refusal("maybe_recorded", message, entries=", ".join(map(str, found)))


def _take_back(line: BankLine) -> Credit:
    payouts = books.payouts(_reading(line).payouts) or reversals.payouts_undone_by(line)
    if [payout.amount for payout in payouts] != [line.amount]:
        raise Refusal("unknown_return", _("It looks like a payout that came back, but no payout fits it."))
    payout = payouts[0]
    paying.record_bank_return(payout)
    books.tie(line, Entry.objects.get(key=f"transfer:{payout.reference}:returned"))
    outcome = Text(_("Transfer %(number)s came back"), number=payout.reference)
    advance(line, "credit", outcome, payout.order.member)
    return Text("%(member)s · %(what)s", member=payout.order.member.code, what=outcome), line.amount
