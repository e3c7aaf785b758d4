"""Margin calls: issued by the session, and followed by `reckoning.py` (CR 18.4)."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db.models import Max, QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from clearing.models import MarginCall, Session
from clearing.money import debts
from clearing.rule_settings import CALL_DUE, CALL_LEAST_NOTICE
from clearing.rules.margin_call import shortfall_working
from core import audit, calendar, clock, due
from core.compiled import compiled
from core.reading import shared
from core.reckoning import Scope, reckon
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from members import ledger
from members.models import Member
from members.notices import notify


def open_calls() -> QuerySet[MarginCall]:
    return (
        MarginCall.objects.filter(state=MarginCall.State.OPEN)
        .select_related("member")
        .order_by("member__code")
    )


@shared
def open_call(member: Member) -> MarginCall | None:
    return _open_call.first(member)


@compiled
def _open_call(member: Member) -> QuerySet[MarginCall]:
    return open_calls().filter(member=member).select_related("session").defer("session__margin_model")[:1]


def remaining_working(call: MarginCall) -> Working:
    return shortfall_working(
        call.initial_margin, ledger.margin_balance(call.member), debts.debt_of(call.member)
    )


def remaining(call: MarginCall) -> Decimal:
    return remaining_working(call).result.amount if call.state == MarginCall.State.OPEN else ZERO


def remaining_on(calls: Sequence[MarginCall]) -> list[Decimal]:
    """`remaining` for each of them."""
    margins = {code: account.balance for code, account in ledger.margin_accounts().items()}
    owed = debts.all_debts()

    def left(call: MarginCall) -> Decimal:
        margin, debt = margins.get(call.member.code, ZERO), owed.get(call.member.code, ZERO)
        return shortfall_working(call.initial_margin, margin, debt).result.amount

    return [left(call) if call.state == MarginCall.State.OPEN else ZERO for call in calls]


def top_up(member: Member) -> Decimal:
    """What the member must still pay on its open call."""
    call = open_call(member)
    return remaining(call) if call else ZERO


def due_after(day: date) -> datetime:
    """The next working day's hour for calls; a later day's if a late session leaves too little notice."""
    earliest = clock.now() + timedelta(minutes=CALL_LEAST_NOTICE.on(day))
    while True:
        day = calendar.next_working_day(day)
        if (due_at := clock.at(day, CALL_DUE.on(day))) >= earliest:
            return due_at


def term_for(member_id: int, day: date) -> dict[str, object]:
    """The deadline's fields for what a session asks. It is never before that of a call which it replaces."""
    due_at = due_after(day)
    replaced = MarginCall.objects.filter(member=member_id, state=MarginCall.State.CLOSED)
    told = replaced.aggregate(last=Max(Coalesce("told_due_at", "due_at")))["last"]
    return {**due.term(due_at), "told_due_at": told if told and told > due_at else None}


def issue(session: Session, member: Member, initial_margin: Decimal, amount: Decimal) -> MarginCall:
    call = MarginCall.objects.create(
        member=member,
        session=session,
        initial_margin=initial_margin,
        amount=amount,
        **term_for(member.pk, session.day),
    )
    audit.record("issue", call, _("Issued"))
    values = {"amount": Tenge(amount), "due": call.told_due_at or call.due_at}
    notify(
        member,
        "margin_call",
        Text(_("Margin call: pay %(amount)s by %(due)s"), **values),
        Text(
            _(
                "The session of %(day)s left your margin at or below the maintenance margin. "
                "Pay %(amount)s to the correspondent account by %(due)s, Almaty time, "
                "with the purpose “margin”."
            ),
            day=session.day,
            **values,
        ),
        clause="CR 18.4",
        link=f"/certificates/{session.day}/",
    )
    return call


def review() -> None:
    reckon(Scope.MONEY)
