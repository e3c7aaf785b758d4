"""An unmet call makes a member insolvent; at noon it is active again or in liquidation (CR 21, 22.3)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.defaults import dues, guarantee_calls, liquidation, timing
from clearing.defaults.models import Default, GuaranteeCall
from clearing.defaults.rules.liquidation import NoonTest
from clearing.market import days, positions
from clearing.market.live import margin_model, market_on
from clearing.models import MarginCall, Payment
from clearing.money import debts, margin_calls
from core import clock, texts
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text
from core.states import advance, lock
from members import ledger
from members.models import Member
from members.notices import notify

Call = MarginCall | GuaranteeCall


def insolvent_cases() -> QuerySet[Default]:
    return dues.open_cases().filter(state=Default.State.INSOLVENT)


def watched_calls() -> Iterator[tuple[datetime, Call]]:
    """Active members' open calls, each with the moment at which it would make its member insolvent."""
    active = {"member__status": Member.Status.ACTIVE}
    for margin_call in margin_calls.open_calls().filter(**active):
        if moment := timing.margin_call_time(margin_call):
            yield moment, margin_call
    for guarantee_call in guarantee_calls.open_calls().filter(**active):
        if moment := timing.guarantee_call_time(guarantee_call):
            yield moment, guarantee_call


def next_call_check() -> datetime | None:
    return min((moment for moment, _call in watched_calls()), default=None)


def next_test() -> datetime | None:
    return min(filter(None, map(timing.check_time, insolvent_cases())), default=None)


def deadlines_at_stake() -> bool:
    return next_call_check() is not None or insolvent_cases().exists()


def check_calls(due_at: datetime) -> None:
    """Call it with the books locked."""
    margin_calls.review()
    missed = [call for moment, call in watched_calls() if moment <= due_at]
    for member in sorted({call.member for call in missed}, key=lambda member: member.code):
        _declare(member, [call for call in missed if call.member == member], due_at)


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
    return NoonTest(
        margin=ledger.margin_balance(member),
        result_today=sum(results, ZERO),
        initial_margin=margin_model(day, market).initial_margin(
            {code: item.net for code, item in held.items()}
        ),
        debt=debts.debt_of(member),
        overdue_contribution=guarantee_calls.overdue(member, clock.now()),
    )


def check_insolvent(due_at: datetime) -> None:
    """Call it with the books locked."""
    failed = []
    for case in insolvent_cases():
        if (moment := timing.check_time(case)) is None or moment > due_at:
            continue
        test = noon_test(case.member)
        if test.passed:
            advance(case, "cure", texts.store(test.working))
            liquidation.close_margin_call(case.member)
            _make_active(case, _("The check is passed, and the margin call is closed."))
        elif mistake_in(case):
            # The records show that it paid in time, so it must not be ruined for want of an approval.
            undo(case)
        else:
            failed.append((case, texts.store(test.working)))
    liquidation.start(failed)


def mistake_in(case: Default) -> Text | None:
    """Why the member should never have been declared insolvent, if that is so."""
    if case.missed_at is None:
        return None
    times = [timing.margin_call_time(case.margin_call)] if case.margin_call else []
    times += [timing.guarantee_call_time(case.guarantee_call)] if case.guarantee_call else []
    if all(moment is None or moment > case.missed_at for moment in times):
        return Text(_("Force majeure had moved the deadline"))
    margin, guarantee = (
        _recorded_late(case, Payment.Purpose.MARGIN),
        _recorded_late(case, Payment.Purpose.GUARANTEE),
    )
    if margin >= case.unpaid_margin and guarantee >= case.unpaid_guarantee:
        return Text(
            _("%(amount)s reached the bank in time, and was recorded late"), amount=Tenge(margin + guarantee)
        )
    return None


def _recorded_late(case: Default, purpose: str) -> Decimal:
    payments = Payment.objects.filter(
        member=case.member, purpose=purpose, received_at__lte=case.missed_at, pk__gt=case.last_payment_id
    )
    return sum((payment.amount for payment in payments), ZERO)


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
    """Staff reach this through a second person's approval."""
    ledger.lock_books()
    mistake = require_undoable(lock(case))
    case = advance(case, "undo", note=mistake)
    _make_active(
        case, Text(_("Your insolvency was declared by mistake, and is undone. %(why)s."), why=mistake)
    )
    return case


def _make_active(case: Default, why: Any) -> None:
    member = advance(case.member, "cure")
    notify(
        member,
        "solvent",
        _("You are an active member again"),
        why,
        clause="CR 22.3",
        link=case.get_absolute_url(),
    )
