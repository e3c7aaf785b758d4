"""The correspondent account as the journal has it, and the entries that tie the bank's lines to it."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Protocol, TypedDict

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import WithAnnotations

from clearing.models import Payment
from clearing.money import opening
from clearing.statements.models import BankLine, Match
from clearing.statements.rule_settings import MATCH_DAYS
from clearing.transfers import receipts
from clearing.transfers.models import Payout
from core import clock
from core.rules.text import Text, Words
from core.states import advance
from members import ledger
from members.models import Account, Entry, Invoice, Member


class _AtBank(TypedDict):
    at_bank: Decimal


BankEntry = WithAnnotations[Entry, _AtBank]


class Party(Protocol):
    @property
    def iban(self) -> str: ...

    @property
    def bin(self) -> str: ...


def suspense() -> Account:
    return ledger.exchange_account(Account.Kind.SUSPENSE)


def entries() -> QuerySet[BankEntry]:
    """Each has `at_bank`: what it says came into the account, negative if money went out."""
    found = Entry.objects.filter(postings__account__kind=Account.Kind.CORRESPONDENT)
    return found.annotate(at_bank=-F("postings__amount")).order_by("value_at", "pk")


def unmatched() -> QuerySet[BankEntry]:
    return entries().filter(bank_match=None, reversal=None, reverses=None)


def unmatched_near(line: BankLine) -> QuerySet[BankEntry]:
    days = timedelta(days=MATCH_DAYS.current())
    return unmatched().filter(
        value_at__gte=clock.at(line.day - days), value_at__lt=clock.at(line.day + days + timedelta(days=1))
    )


def before_opening() -> Q:
    """The lines that an opening state's balances hold. Those of its day that have no time count as such."""
    stood_at = opening.balances_stood_at()
    if stood_at is None:
        return Q(pk__in=[])
    return Q(at__lt=stood_at) | Q(at=None, day__lte=clock.day_of(stood_at))


def member_of(entry: Entry) -> Member | None:
    return members_of([entry]).get(entry.pk)


def members_of(found: Sequence[Entry]) -> dict[int, Member]:
    """By entry id: the invoice's member, or else the first by code whose account it moved."""
    moved = Member.objects.filter(accounts__postings__entry__in=found).order_by("-code")
    members: dict[int, Member] = {
        member.entry_id: member for member in moved.annotate(entry_id=F("accounts__postings__entry"))
    }
    billed = {entry.pk: number for entry in found if (number := invoice_id_of(entry))}
    bills = Invoice.objects.select_related("member").in_bulk(billed.values())
    return members | {key: bills[number].member for key, number in billed.items()}


def invoice_id_of(entry: Entry) -> int:
    return int(entry.key.split(":")[1]) if entry.kind.startswith("invoice:") else 0


def payment_of(entry: Entry) -> Payment | None:
    return Payment.objects.filter(entry=entry).first()


def payouts(numbers: Iterable[tuple[int, int]]) -> list[Payout]:
    paid = Payout.objects.exclude(entry=None).select_related("order__member")
    return [payout for order, line in numbers for payout in paid.filter(order=order, line=line)]


def same_party(line: BankLine, other: Party) -> bool:
    if line.iban and other.iban:
        return line.iban == other.iban
    return bool(line.bin and line.bin == other.bin)


def tie(line: BankLine, *found: Entry | None) -> None:
    Match.objects.bulk_create(Match(line=line, entry=entry) for entry in found if entry)


def match(line: BankLine, found: Sequence[Entry]) -> BankLine:
    tie(line, *found)
    receipts.confirm_by_statement(found, str(line))
    outcome = Text(_("Already in the journal: %(entries)s"), entries=", ".join(map(str, found)))
    members = set(map(member_of, found))
    return advance(line, "match", outcome, members.pop() if len(members) == 1 else None, note=outcome)


def hold(line: BankLine, why: Words, member: Member | None = None) -> BankLine:
    """Leaves the line to staff. A debit books nothing until they have explained it."""
    if line.amount < 0:
        return advance(line, "query", why, note=why)
    words = Text(_("Payment %(line)s, held in suspense"), line=str(line))
    ends = ledger.correspondent(), suspense()
    tie(
        line,
        ledger.move(f"suspense:{line.pk}", "suspense", words, *ends, line.amount, value_at=line.received_at),
    )
    return advance(line, "hold", why, line.amount, member, note=why)


def release(line: BankLine, cause: BankLine) -> None:
    """Takes out of the books what the line holds in suspense, as of the time of `cause`."""
    words = Text(_("Payment %(line)s, taken out of suspense"), line=str(line))
    ends = suspense(), ledger.correspondent()
    key = f"suspense:{line.pk}:released"
    tie(cause, ledger.move(key, "suspense", words, *ends, line.held, value_at=cause.received_at))
