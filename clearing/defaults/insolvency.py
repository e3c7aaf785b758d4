"""An unmet call makes a member insolvent; at noon it is active again or in liquidation (CR 21, 22.3)."""

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls, liquidation, timing
from clearing.defaults.mistakes import mistake_in
from clearing.defaults.models import Arrear, Default, GuaranteeCall
from clearing.defaults.rules.liquidation import NoonTest
from clearing.market import days, positions
from clearing.market.live import margin_model, market_on
from clearing.models import MarginCall
from clearing.money import balances, margin_calls, reckoning, repayment
from core import clock, texts
from core.compiled import compiled
from core.queueing import enqueue
from core.reading import shared
from core.reckoning import Difference, Scope, reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from core.tasks import run_timetable
from members import ledger
from members.announcements import force_majeure
from members.models import Member
from members.notices import notify

Call = MarginCall | GuaranteeCall


def insolvent_cases() -> QuerySet[Default]:
    return dues.open_cases().filter(state=Default.State.INSOLVENT)


# The timetable and the reckoning ask for these after every step.
_insolvent = compiled(insolvent_cases)
_margin_calls = compiled(lambda: margin_calls.open_calls().filter(member__status=Member.Status.ACTIVE))
_guarantee_calls = compiled(lambda: guarantee_calls.open_calls().filter(member__status=Member.Status.ACTIVE))


def watched_calls() -> Iterator[tuple[datetime, Call]]:
    """Active members' open calls, each with the moment at which it would make its member insolvent."""
    for margin_call in _margin_calls():
        if moment := timing.margin_call_time(margin_call):
            yield moment, margin_call
    for guarantee_call in _guarantee_calls():
        if moment := timing.guarantee_call_time(guarantee_call):
            yield moment, guarantee_call


def next_call_check() -> datetime | None:
    return min((moment for moment, _call in [*watched_calls(), *_met_without_repaying()]), default=None)


def _met_without_repaying() -> Iterator[tuple[datetime, MarginCall]]:
    """Calls that other money met. The debt is repaid at the deadline, before a penalty begins."""
    for call in _met_while_owing():
        if (deadline := call.deadline) and call.ended_at and ledger.margin_balance(call.member):
            yield max(deadline, call.ended_at), call


@compiled
def _met_while_owing() -> QuerySet[MarginCall]:
    owing = Arrear.objects.filter(member=OuterRef("member"), day=OuterRef("session__day"), remaining__gt=0)
    met = MarginCall.objects.filter(
        Exists(owing), state=MarginCall.State.MET, member__status=Member.Status.ACTIVE
    )
    return met.select_related("member")


def next_test() -> datetime | None:
    return min(filter(None, map(timing.check_time, _insolvent())), default=None)


def deadlines_at_stake() -> bool:
    return next_call_check() is not None or bool(_insolvent())


def check_calls(due_at: datetime) -> None:
    """Call it with the books locked."""
    checked = [*watched_calls(), *_met_without_repaying()]
    _repay({call.member for moment, call in checked if moment <= due_at}, due_at)
    missed = [call for moment, call in watched_calls() if moment <= due_at]
    for member in sorted({call.member for call in missed}, key=lambda member: member.code):
        _declare(member, [call for call in missed if call.member == member], due_at)
    reckon(Scope.MONEY, cause=force_majeure.CAUSE)


def _repay(members: set[Member], due_at: datetime) -> None:
    repayment.repay_now(members, due_at)
    reckon(Scope.MONEY, cause=_("Your margin has been applied to what you owed."))


def _declare(member: Member, missed: list[Call], due_at: datetime) -> None:
    margin_call = next((call for call in missed if isinstance(call, MarginCall)), None)
    refills = [call for call in missed if isinstance(call, GuaranteeCall)]
    case = liquidation.open_case(
        member,
        Default.Ground.MARGIN_CALL if margin_call else Default.Ground.GUARANTEE_CALL,
        margin_call=margin_call,
        guarantee_call=refills[0] if refills else None,
        missed_at=due_at,
        unpaid_margin=margin_calls.remaining(margin_call) if margin_call else ZERO,
        unpaid_guarantee=sum((call.remaining for call in refills), ZERO),
        check_at=timing.first_check(due_at),
    )
    advance(member, "declare_insolvent")
    notify(
        member,
        "insolvent",
        Text(_("You are insolvent: pay or close positions by %(due)s"), due=case.check_at),
        Text(
            _(
                "%(amount)s was not paid in time. At %(due)s you must have no debt, no overdue contribution, "
                "and margin for the positions that you then hold. Otherwise they will be liquidated."
            ),
            amount=Tenge(case.unpaid_margin + case.unpaid_guarantee),
            due=case.check_at,
        ),
        clause="CR 22.3",
        link=case.get_absolute_url(),
    )


@shared
def noon_test(member: Member) -> NoonTest:
    """As it would come out now."""
    day = days.trading_day()
    market = market_on(day)
    held = positions.holdings(member).get(member.code, {})
    held = {code: holding for code, holding in held.items() if code in market}
    results = [
        market[code].series.contract.worth(market[code].price * holding.traded - holding.cost)
        for code, holding in held.items()
    ]
    standing = balances.standing(member)
    return NoonTest(
        margin=standing.margin,
        result_today=sum(results, ZERO),
        initial_margin=margin_model(day, market).initial_margin(
            {code: item.net for code, item in held.items()}
        ),
        debt=standing.debt,
        overdue_contribution=guarantee_calls.overdue(member, clock.now()),
    )


def check_insolvent(due_at: datetime) -> None:
    """Call it with the books locked."""
    moments = [(case, timing.check_time(case)) for case in _insolvent()]
    checked = [case for case, moment in moments if moment and moment <= due_at]
    _repay({case.member for case in checked}, due_at)
    failed = []
    for case in checked:
        test = noon_test(case.member)
        if mistake_in(case):
            undo(case)
        elif test.passed:
            advance(case, "cure", texts.store(test.working))
            liquidation.close_margin_call(case.member)
            _make_active(case, _("The check is passed, and the margin call is closed."))
        else:
            failed.append((case, texts.store(test.working)))
    liquidation.start(failed)
    reckon(Scope.MONEY)


def differences() -> Iterator[Difference]:
    """A mistaken insolvency is only marked here: statuses change in the timetable's order."""
    for case in _insolvent():
        code, check = case.member.code, timing.check_time(case)
        if mistake_in(case):
            if not case.found_mistaken_at:
                yield Difference(
                    Text(_("%(member)s is insolvent by mistake."), member=code), partial(_mark, case)
                )
        elif check and check != (case.told_check_at or case.check_at):
            what = Text(_("The check of %(member)s has moved to %(due)s."), member=code, due=check)
            yield Difference(what, partial(_tell_of_move, case, check))


def next_undoing() -> datetime | None:
    found = (case.found_mistaken_at or case.check_at for case in _insolvent() if mistake_in(case))
    return min(filter(None, found), default=None)


def undo_mistaken(due_at: datetime) -> None:
    """Call it with the books locked."""
    for case in _insolvent():
        if mistake_in(case):
            undo(case)
    reckon(Scope.MONEY)


def _mark(case: Default, cause: Words) -> None:
    Default.objects.filter(pk=case.pk).update(found_mistaken_at=clock.now())
    enqueue(run_timetable)


def _tell_of_move(case: Default, check: datetime, cause: Words) -> None:
    old = case.told_check_at or case.check_at
    Default.objects.filter(pk=case.pk).update(told_check_at=check)
    news = Text(_("The deadline has moved from %(old)s to %(new)s. %(why)s"), old=old, new=check, why=cause)
    title = Text(_("You are insolvent: pay or close positions by %(due)s"), due=check)
    notify(case.member, "deadline_moved", title, news, clause="CR 22.3", link=case.get_absolute_url())


def require_undoable(case: Default) -> Text:
    if case.state != Default.State.INSOLVENT:
        raise Refusal("not_insolvent", _("An insolvency can be undone only before liquidation starts."))
    if mistake := mistake_in(case):
        return mistake
    raise Refusal(
        "insolvency_stands",
        _(
            "Payments that reached the bank by %(due)s do not cover the call. "
            "First record the payment, with the time at which it arrived."
        ),
        "CR 21.1",
        due=case.missed_at,
    )


@transaction.atomic
def undo(case: Default) -> Default:
    """The timetable does this as soon as the records show the mistake."""
    ledger.lock_books()
    mistake = require_undoable(lock(case))
    case = advance(case, "undo", note=mistake)
    _make_active(
        case, Text(_("Your insolvency was declared by mistake, and is undone. %(why)s."), why=mistake)
    )
    reckoning.call_if_passed_over(case.member)
    return case


def _make_active(case: Default, why: Words) -> None:
    member = advance(case.member, "cure")
    notify(
        member,
        "solvent",
        _("You are an active member again"),
        why,
        clause="CR 22.3",
        link=case.get_absolute_url(),
    )
