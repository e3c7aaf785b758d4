"""Takes back the money that a session moved, by opposite entries and rows. The books must be locked."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TypeVar

from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.models import ClaimChange, DebtChange, Session
from clearing.money.late_money import REPAYMENTS
from core import clock, texts
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from members import ledger
from members.models import Entry, Posting

_Change = TypeVar("_Change", ClaimChange, DebtChange)


def undo_repayments(session: Session, after_entry_id: int) -> None:
    """The session's own, and all since: each was worked out from what the session left."""
    since = Q(key__startswith=f"{session.key}:") | Q(pk__gt=after_entry_id)
    entries = Entry.objects.filter(since, kind__in=REPAYMENTS, reversal=None)
    paid = Posting.objects.filter(entry__in=entries, amount__gt=0).values_list("entry__kind")
    totals = dict(paid.annotate(Sum("amount")))
    for entry in entries.order_by("-pk"):
        _reverse(entry, session)
    claims_paid, repaid = totals.get("claims_paid", ZERO), Q(session=None, amount__lt=0)
    _offset(list(_latest(ClaimChange.objects.filter(repaid), claims_paid)))
    _offset(list(_latest(DebtChange.objects.filter(repaid), claims_paid)))
    if restored := totals.get("fund_restored"):
        hooks.funds_repayment_undone(restored)


def undo_variation_margin(session: Session) -> None:
    """Once the repayments are undone."""
    for entry in Entry.objects.filter(key=session.key):
        _reverse(entry, session)
    _offset(list(ClaimChange.objects.filter(session=session)))
    _offset(list(DebtChange.objects.filter(session=session)))


def _reverse(entry: Entry, session: Session) -> None:
    """It takes the entry's own value date, so that no penalty runs for the time between."""
    words = Text(_("Reversed, as %(day)s was reopened: %(what)s"), day=session.day, what=entry.description)
    try:
        ledger.reverse(entry, words, value_at=entry.value_at)
    except Refusal as refusal:
        message = _("Money that the session moved has left since, and can't be moved back. %(why)s")
        raise Refusal("money_gone", message, why=refusal.text) from None


def _latest(repaid: QuerySet[_Change], total: Decimal) -> Iterator[_Change]:
    """These rows name no entry, but they are written in the entries' order and add up to the same."""
    for change in repaid.order_by("-pk") if total else ():
        yield change
        if (total := total + change.amount) <= 0:
            break
    if total:
        raise RuntimeError("The repayments in the journal are not those of the debts")


def _offset(changes: list[_Change]) -> None:
    for change in changes:
        change.amount = -change.amount
        change.pk, change.at, change._state.adding = None, clock.now(), True
        if isinstance(change, ClaimChange):
            why = _("Taken back, as the day was reopened")
            change.working = texts.store(Working(why, "", Tenge(change.amount)))
        change.save()
