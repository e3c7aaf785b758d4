"""Whether each member's margin call should be open, by the balances and the last session (CR 18.4)."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import Certificate, MarginCall, PaymentReturn, Session
from clearing.money import debts, late_money, margin_calls
from clearing.rules.margin_call import shortfall, top_up
from core.compiled import compiled
from core.due import moved_deadlines
from core.reckoning import Difference
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance
from members import ledger
from members.models import Member
from members.notices import notify

State = MarginCall.State
_CALLABLE = (Member.Status.ACTIVE, Member.Status.INSOLVENT)
_open_calls = compiled(margin_calls.open_calls)


def differences() -> Iterator[Difference]:
    session = days.last_session()
    if session is None or (closed_at := session.first_completed_at) is None:
        # A program may issue a call before any day is cleared.
        paid = (call for call in _open_calls() if not margin_calls.remaining(call))
        yield from (_difference(call.member, ZERO, partial(_meet, call)) for call in paid)
        return
    last_entry_id = _last_entry_ids.first(session) or 0
    unseen = late_money.unseen_at(closed_at, last_entry_id, only_backdated=True)
    calls = _calls_in_question(session, last_entry_id)
    # A member has one open call at most, and it asks for all that is lacking, so it goes before newer ones.
    by_rank = sorted(calls, key=lambda call: (call.state == State.OPEN, call.pk))
    latest = {call.member_id: call for call in by_rank}
    if not (latest or unseen):
        return
    margins, owed = ledger.margin_accounts(), debts.all_debts()
    for certificate in _certificates_of(session, [*latest, *unseen]):
        member, call = certificate.member, latest.get(certificate.member_id)
        lacking = shortfall(
            certificate.initial_margin, margins[member.code].balance, owed.get(member.code, ZERO)
        )
        is_grounded = _is_grounded(certificate, call, unseen.get(member.pk, ZERO))
        if call and call.state == State.OPEN:
            if not (lacking and is_grounded):
                yield _difference(member, ZERO, partial(_withdraw if lacking else _meet, call))
        elif not (lacking and is_grounded and member.status in _CALLABLE):
            continue
        elif call and call.state != State.CLOSED:
            yield _difference(member, lacking, partial(_reopen, call, certificate, lacking))
        elif call is None and member.status == Member.Status.ACTIVE:
            yield _difference(member, lacking, partial(_issue, certificate, lacking))


def call_if_passed_over(member: Member) -> None:
    """Makes the call that the last session left out, because it took the member for insolvent."""
    session = days.last_session()
    if session is None or (closed_at := session.first_completed_at) is None:
        return
    certificate = Certificate.objects.filter(session=session, member=member).first()
    if certificate is None or MarginCall.objects.filter(session=session, member=member).exists():
        return
    unseen = late_money.unseen_at(closed_at, certificate.last_entry_id, only_backdated=True)
    lacking = shortfall(certificate.initial_margin, ledger.margin_balance(member), debts.debt_of(member))
    if lacking and _was_short(certificate, unseen.get(member.pk, ZERO)):
        margin_calls.issue(session, member, certificate.initial_margin, lacking)


def deadlines() -> Iterator[Difference]:
    return moved_deadlines(_open_calls(), _tell_of_move)


@compiled
def _last_entry_ids(session: Session) -> QuerySet[Certificate, int]:
    return Certificate.objects.filter(session=session).values_list("last_entry_id", flat=True)[:1]


@compiled
def _certificates_of(session: Session, member_ids: list[int]) -> QuerySet[Certificate]:
    certificates = Certificate.objects.filter(session=session, member__in=member_ids)
    return certificates.select_related("member").defer("workings", "entries")


@compiled
def _calls_in_question(session: Session, last_entry_id: int) -> QuerySet[MarginCall]:
    """With those of earlier sessions that were met by a payment which has gone back since the last one."""
    gone_back = PaymentReturn.objects.filter(
        entry_id__gt=last_entry_id,
        payment__member=OuterRef("member"),
        payment__recorded_at__range=(OuterRef("issued_at"), OuterRef("ended_at")),
    )
    undermined = Q(Exists(gone_back)) & ~Q(state=State.CLOSED)
    return MarginCall.objects.filter(Q(state=State.OPEN) | Q(session=session) | undermined).select_related(
        "member"
    )


def _is_grounded(certificate: Certificate, call: MarginCall | None, unseen: Decimal) -> bool:
    """Whether the session would have called, had it known of all the money that had moved by then."""
    if call and call.session_id != certificate.session_id:
        return True
    return _was_short(certificate, unseen) if unseen else call is not None


def _was_short(certificate: Certificate, unseen: Decimal) -> bool:
    margin = certificate.margin + unseen
    return bool(top_up(certificate.initial_margin, certificate.maintenance_margin, margin, certificate.debt))


def _difference(member: Member, due: Decimal, book: Callable[[Words], None]) -> Difference:
    words = _("The margin call of %(member)s should stand at %(amount)s.")
    return Difference(Text(words, member=member.code, amount=Tenge(due)), book)


def _meet(call: MarginCall, cause: Words) -> None:
    advance(call, "meet")
    body = Text(_("Nothing is left to pay of the %(amount)s that was called."), amount=Tenge(call.amount))
    notify(call.member, "margin_call_met", _("Your margin call is met"), body, clause="CR 18.4")


def _withdraw(call: MarginCall, cause: Words) -> None:
    why = _("Money that reached the bank before the session kept your margin above the maintenance margin.")
    advance(call, "withdraw", note=why)
    notify(call.member, "margin_call_met", _("Your margin call is withdrawn"), why, clause="CR 18.4")


def _reopen(call: MarginCall, certificate: Certificate, lacking: Decimal, cause: Words) -> None:
    call = advance(call, "reopen", certificate.initial_margin, note=cause)
    values = {"amount": Tenge(lacking), "due": call.deadline or call.due_at}
    notify(
        call.member,
        "margin_call",
        Text(_("Your margin call is open again: pay %(amount)s"), amount=Tenge(lacking)),
        Text(_("%(why)s Pay %(amount)s at once. The first deadline, %(due)s, stands."), why=cause, **values),
        clause="CR 18.4",
        link="/",
    )


def _issue(certificate: Certificate, lacking: Decimal, cause: Words) -> None:
    margin_calls.issue(certificate.session, certificate.member, certificate.initial_margin, lacking)


def _tell_of_move(call: MarginCall, news: Text) -> None:
    title = Text(_("Your margin call is now due by %(due)s"), due=call.deadline)
    notify(call.member, "deadline_moved", title, news, clause="CR 18.4, 30.3", link="/")
