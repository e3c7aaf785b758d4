"""The bank's closing balance against the ledger's, with every tiyn of the difference accounted for."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F, Max, Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.money.opening import ENTRY_KIND as OPENING_ENTRY
from clearing.statements import books
from clearing.statements.models import BankLine, Match, Statement
from core import clock
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words, Working
from core.states import at_one_moment
from core.texts import show
from members.models import Entry, Member


@dataclass(frozen=True)
class Item:
    """`amount` is what it adds to the bank's balance less the ledger's. `row` is its line or entry."""

    day: date
    cause: Words
    detail: Words
    amount: Decimal
    row: BankLine | Entry | None = None


@dataclass(frozen=True)
class Reconciliation:
    day: date
    bank: Decimal
    ledger: Decimal
    items: list[Item]

    @property
    def difference(self) -> Decimal:
        return self.bank - self.ledger

    @property
    def working(self) -> Working[Tenge]:
        inputs = [
            (_("The bank's closing balance"), Tenge(self.bank)),
            (_("In the ledger"), Tenge(self.ledger)),
        ]
        formula = _("The bank's closing balance − the ledger's balance at the end of that day")
        return Working(formula, "", Tenge(self.difference), inputs)


def latest() -> Statement | None:
    """Of one day's statements, the one that reaches furthest."""
    closed = Statement.objects.exclude(closing=None).annotate(reach=Max("lines"))
    return closed.order_by("-last_day", F("reach").desc(nulls_last=True), "-pk").first()


def reconcile(statement: Statement | None = None) -> Reconciliation | None:
    """From the first opening balance loaded up to the statement's last day. None with no closing balance."""
    with at_one_moment():
        statement = statement or latest()
        if statement is None or statement.closing is None:
            return None
        day = statement.last_day
        opened = Statement.objects.exclude(opening=None).filter(first_day__lte=day)
        first = opened.order_by("first_day", "pk").first() or statement
        lines = BankLine.objects.filter(day__range=(first.first_day, day))
        entries = books.entries().filter(value_at__lt=clock.at(day + timedelta(days=1)))
        tied = Q(bank_match__line__in=lines)
        earlier = Q(value_at__lt=clock.at(first.first_day)) | Q(kind=OPENING_ENTRY)
        # What an opening state holds is part of the balance that the comparison starts from.
        brought_in = lines.filter(books.before_opening(), state=BankLine.State.MATCHED).exclude(
            pk__in=Match.objects.values("line")
        )
        lines = lines.exclude(pk__in=brought_in)
        moved = _moved(lines)
        opening = statement.closing - moved if first.opening is None else first.opening + _moved(brought_in)
        before = _total(entries.filter(earlier).exclude(tied))
        ledger_words = Text(
            _("The bank had %(bank)s, the ledger %(ledger)s"), bank=Tenge(opening), ledger=Tenge(before)
        )
        untied = list(entries.exclude(earlier).exclude(tied))
        members = books.members_of(untied)
        items = [
            Item(first.first_day, _("Difference before the first statement"), ledger_words, opening - before),
            *_not_booked(lines, entries.filter(tied)),
            *(_not_at_bank(entry, members.get(entry.pk)) for entry in untied),
            Item(
                day,
                _("The lines loaded do not lead to the closing balance"),
                _("A statement is missing, or a line is there twice."),
                statement.closing - opening - moved,
            ),
        ]
        return Reconciliation(
            day, statement.closing, _total(entries), [item for item in items if item.amount]
        )


def _moved(lines: QuerySet[BankLine]) -> Decimal:
    counted = lines.exclude(state=BankLine.State.REPEAT)
    total: Decimal = counted.aggregate(sum=Sum("amount", default=ZERO))["sum"]
    return total


def _total(entries: QuerySet[books.BankEntry]) -> Decimal:
    total: Decimal = entries.aggregate(sum=Sum("at_bank", default=ZERO))["sum"]
    return total


def _not_booked(lines: QuerySet[BankLine], entries: QuerySet[books.BankEntry]) -> list[Item]:
    booked: dict[int, Decimal] = defaultdict(Decimal)
    for line_id, amount in entries.values_list("bank_match__line", "at_bank"):
        booked[line_id] += amount
    items = [
        Item(line.day, _("At the bank, not in the ledger"), f"{line} {line.purpose}", rest, line)
        for line in lines.exclude(state=BankLine.State.REPEAT).order_by("day", "pk")
        if (rest := line.amount - booked[line.pk])
    ]
    standing = [
        item for item in items if isinstance(item.row, BankLine) and item.row.state != BankLine.State.REVERSED
    ]
    cancel_out = sum(item.amount for item in items) == sum(item.amount for item in standing)
    return standing if cancel_out else items


def _not_at_bank(entry: books.BankEntry, member: Member | None) -> Item:
    words = (
        Text("%(member)s · %(what)s", member=member.code, what=show(entry.description)) if member else None
    )
    cause = _("In the ledger, not at the bank")
    return Item(clock.day_of(entry.value_at), cause, words or entry.description, -entry.at_bank, entry)
