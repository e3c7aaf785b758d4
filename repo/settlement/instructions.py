"""Instructions and notifications for the Central Depository (RR 15, 16, 26)."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import TypedDict, Unpack

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.files.export import table_response
from core.rules.text import Tenge, Text
from core.states import advance
from repo import timeline
from repo.models import Deal, Demand, Instruction, Party, Side, other

Kind = Instruction.Kind

FILE_COLUMNS: dict[str, Callable[[Instruction], object]] = {
    "instruction": attrgetter("number"),
    "kind": attrgetter("kind"),
    "deal": attrgetter("deal.number"),
    "value_date": attrgetter("value_date"),
    "payer": attrgetter("payer.number"),
    "payee": attrgetter("payee.number"),
    "amount": attrgetter("amount"),
    "security": attrgetter("security.code"),
    "isin": attrgetter("security.isin"),
    "quantity": attrgetter("quantity"),
    "block": lambda row: str(row.block).lower(),
    "closing_date": attrgetter("closing_date"),
    "revokes": lambda row: row.revokes and row.revokes.number,
    "state": attrgetter("state"),
}


class _More(TypedDict, total=False):
    parties: Iterable[Party]
    block: bool
    demand: Demand


def awaited(deal: Deal, kind: str) -> Instruction | None:
    awaiting = (row for row in deal.instructions.all() if row.state == Instruction.State.AWAITING)
    return next((row for row in awaiting if row.kind == kind), None)


def order(deal: Deal, kind: Kind, payer: str, amount: Decimal, **more: Unpack[_More]) -> Instruction:
    row = _create(deal, kind, payer, amount, terms=deal.terms(), **more)
    what = Text(
        _("%(kind)s: instruction %(number)s for %(amount)s went to the depository."),
        kind=kind.label,
        number=row.number,
        amount=Tenge(amount),
    )
    timeline.record(deal, "instruct", what, tell=())
    return row


def notify(deal: Deal, kind: Kind) -> Instruction:
    """The notification carries the closing leg's terms as they now stand."""
    return _create(deal, kind, Side.SELLER, deal.closing_amount, state=Instruction.State.NOTIFIED)


def revoke(deal: Deal, *kinds: str) -> None:
    """Takes back what is still awaited, and tells the depository so."""
    for row in deal.instructions.filter(kind__in=kinds, state=Instruction.State.AWAITING):
        advance(row, "revoke")
        tell_of_revocation(row)


def tell_of_revocation(row: Instruction) -> None:
    names = ("deal", "payer", "payee", "security", "quantity", "amount", "closing_date")
    Instruction.objects.create(
        kind=Kind.REVOKED,
        revokes=row,
        value_date=clock.today(),
        state=Instruction.State.NOTIFIED,
        **{name: getattr(row, name) for name in names},
    )
    what = Text(_("Instruction %(number)s is revoked."), number=row.number)
    timeline.record(row.deal, "revoke", what, tell=())


def revoked_at(row: Instruction) -> datetime:
    return Instruction.objects.filter(revokes=row).latest("pk").issued_at


def overdue_words(deal: Deal) -> Text:
    return Text(_("Repo %(deal)s has every consent, and the next step has not been taken."), deal=deal.number)


def escalate_unreported(day: date) -> None:
    waiting = Instruction.objects.filter(state=Instruction.State.AWAITING, escalated_at=None)
    for row in waiting.filter(value_date__lte=day):
        row.escalated_at = clock.now()
        row.save(update_fields=["escalated_at"])
        what = Text(
            _("The depository has not reported on %(number)s. Staff are looking into it."), number=row.number
        )
        timeline.record(row.deal, "escalate", what, clause="RR 15")


def unreported() -> QuerySet[Instruction]:
    return Instruction.objects.filter(state=Instruction.State.AWAITING, escalated_at__isnull=False)


def outgoing() -> QuerySet[Instruction]:
    return Instruction.objects.select_related("deal", "payer", "payee", "security", "revokes").order_by("pk")


def as_file(day: date, file_format: str = "csv") -> HttpResponse:
    """A day's messages, with the API's column names and codes in every language."""
    rows = ([read(row) for read in FILE_COLUMNS.values()] for row in outgoing().filter(value_date=day))
    return table_response(f"depository-{day}", list(FILE_COLUMNS), rows, file_format)


def _create(
    deal: Deal, kind: Kind, payer: str, amount: Decimal, parties: Iterable[Party] = (), **more: object
) -> Instruction:
    accounts = {party.side: party.account_id for party in parties or deal.parties.all()}
    return Instruction.objects.create(
        deal=deal,
        kind=kind,
        value_date=clock.today(),
        payer_id=accounts[payer],
        payee_id=accounts[other(payer)],
        security=deal.security,
        closing_date=deal.closing_date,
        quantity=0 if kind == Kind.COMPENSATION else deal.quantity,
        amount=amount,
        **more,
    )
