"""Runs a day's session, all or nothing: at the close, on staff's request, or as a preview."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.market import days
from clearing.market.live import live_series, margin_model, market_on
from clearing.models import Certificate, SeriesResult, Session
from clearing.money import margin_calls, repayment, undoing
from clearing.session import after_execution, readiness
from clearing.session.account_margins import margin_accounts
from clearing.session.certifying import certify
from clearing.session.doubts import Doubts, doubts_in
from clearing.session.flags import raise_flags
from clearing.session.marking import mark_to_market
from clearing.session.money import move_money
from clearing.session.prices import mark_as_given, work_out_prices
from clearing.session.since import PaidSince, last_entry_id
from core.queueing import enqueue
from core.reckoning import Scope, reckoning_after
from core.rules.text import Text
from core.snapshot import snapshot
from core.states import advance
from core.tasks import run_timetable
from core.timetable import is_attended
from members import ledger


@dataclass(frozen=True)
class Preview:
    """Rows as a session would write them. They are not in the database."""

    prices: list[SeriesResult]
    certificates: list[Certificate]
    doubts: Doubts | None = None


@transaction.atomic
def run_session(day: date, *, is_opening: bool = False) -> Session | None:
    """Raises Wait if it can't run yet. None if the day is cleared already, or there is nothing to clear.

    With `is_opening`, another system cleared the day, and the series' starting prices are its own.
    """
    ledger.lock_books()
    if days.is_cleared(day) or not (live_series(day) or after_execution.due(day, days.last_session())):
        return None
    if not days.try_lock_for_session():
        raise readiness.still_loading()
    for obstacle in readiness.obstacles(day):
        raise obstacle
    return clear(day, _require_release, is_opening=is_opening)


@transaction.atomic
def request_session(day: date) -> Session:
    """Has Celery clear the day now, without waiting for the close. This declares the day complete."""
    ledger.lock_books()
    days.require_open(day)
    for obstacle in readiness.missing_inputs(day):
        raise obstacle
    if days.reopened_day() == day:
        raise readiness.still_reopened(day)
    days.declare_complete(day)
    session = advance(Session.objects.get_or_create(day=day)[0], "request")
    enqueue(run_timetable)
    return session


def withdraw_request(day: date) -> None:
    for session in Session.objects.filter(day=day, state=Session.State.REQUESTED):
        advance(session, "withdraw_request")


@transaction.atomic
def preview_session(day: date) -> Preview:
    """Runs the real session on what has arrived so far, and rolls it back."""
    ledger.lock_books()
    days.require_open(day)
    for obstacle in readiness.missing_inputs(day):
        raise obstacle
    if not days.try_lock_for_session():
        raise readiness.still_loading()
    doubts: list[Doubts] = []
    session = clear(day, doubts.append)
    preview = Preview(
        list(session.series_results.select_related("series__contract_type").order_by("series__code")),
        list(session.certificates.select_related("member")),
        doubts[0],
    )
    transaction.set_rollback(True)
    return preview


def _require_release(doubts: Doubts) -> None:
    """A program that plays time through answers for its own inputs, and never for anyone else's."""
    if (is_attended() or doubts.has_senders) and (waiting := doubts.wait()):
        raise waiting


@snapshot()
def clear(day: date, judge: Callable[[Doubts], None] | None, *, is_opening: bool = False) -> Session:
    """The caller holds the locks. `judge` is given what is in doubt, before anything is marked."""
    hooks.session_starting(day)
    session = Session.objects.get_or_create(day=day)[0]
    if session.revision == 1:
        return _hold(session, judge, {}, is_opening)
    with reckoning_after(Scope.MONEY, cause=Text(_("%(day)s has been cleared again."), day=day)):
        replaced = Session.with_replaced.get(day=day, revision=session.revision - 1)
        undoing.undo_repayments(replaced, last_entry_id(replaced))
        since = PaidSince.first_session_of(session)
        session = _hold(session, judge, since.totals())
        since.apply_again(session)
    return session


def _hold(
    session: Session,
    judge: Callable[[Doubts], None] | None,
    paid_since: dict[str, Decimal],
    is_opening: bool = False,
) -> Session:
    day = session.day
    previous, market = days.last_session(), market_on(day)

    results = work_out_prices(session, previous, market)
    if is_opening:
        mark_as_given(results)
    if judge:
        judge(doubts_in(day, market, results))
    corrected = after_execution.results(session, previous)
    SeriesResult.objects.bulk_create([*results, *corrected])
    session = advance(session, "set_prices", paid_since)

    # Transfers at the settlement price change no variation margin, so they are marked with the rest.
    hooks.transfer_positions(session, {result.series.code: result.price for result in results})
    mark_to_market(session, previous, [*results, *corrected])
    for result in results:
        if result.source == SeriesResult.Source.FINAL:
            advance(result.series, "execute")
    session = advance(session, "mark")

    opening = ledger.margin_accounts()
    for code, paid in paid_since.items():
        opening[code].balance -= paid
    settlement = move_money(session, opening)
    repayment.repay_together(
        repayment.owing_members(),
        f"{session.key}:repayment",
        session.first_completed_at,
        held_back=paid_since,
    )
    session = advance(session, "settle")

    rates = {result.series.code: result.applied_margin_rate for result in results}
    model = margin_model(day, market).with_rates(rates)
    margin_accounts(session, model)
    _close_earlier_calls()
    certify(session, model, settlement, opening)
    raise_flags(day, results)
    session = advance(session, "complete", model.to_json())
    hooks.session_completed(session)
    return session


def _close_earlier_calls() -> None:
    """A call still open, as under force majeure, gives way to this session's figures."""
    for call in margin_calls.open_calls():
        advance(call, "close", note=_("replaced by a later session"))
