"""A mistake is undone once, and only while all that followed from it can be undone too."""

from datetime import date
from decimal import Decimal

from clearing import intake
from clearing.corrections import executed, reopening, voids, withdrawals
from clearing.jobs import LANE
from clearing.market import days
from clearing.models import Trade
from clearing.session.run import run_session
from core.files.source import Source
from core.loads.services import load_now
from core.states import lock_name
from members import ledger
from members.approvals import postings, services
from members.models import Member
from tests.corrections.conftest import clear_again, clerk, correct, load_trades, prepare, reopen
from tests.corrections.test_in_the_next_session import correct_final_price, void
from tests.refusals.support import another_caller, refused
from tests.support.market import make_series, make_trader
from tests.support.paperwork import trade

MONDAY = date(2025, 4, 7)


def preparing(remedy, terms):
    clerk()
    return refused(prepare, remedy, terms)


def approving(approval):
    return refused(services.approve, approval, clerk("second"))


def reopening_monday():
    return preparing(reopening.REOPENING, reopening.terms_for(MONDAY))


def test_a_trade_is_taken_back_in_one_way_only(market):
    load = load_trades("500", "501")
    repeated = load_now("trades", Source(b"trade_id,time,series,buyer,seller,quantity,price\n"), clerk())
    faulty = load_trades("500", "501", "500.001")
    assert preparing(withdrawals.WITHDRAWAL, withdrawals.terms_for(faulty)) == "not_withdrawable"
    assert preparing(withdrawals.WITHDRAWAL, withdrawals.terms_for(repeated)) == "nothing_stored"
    intake.cancel_trade(Trade.objects.get(pk="L1"))
    run_session(MONDAY)
    assert preparing(voids.VOID, voids.terms_for("L1")) == "not_standing"

    void("L0")
    assert preparing(voids.VOID, voids.terms_for("L0")) == "already_voided"
    reopen()
    assert refused(intake.cancel_trade, Trade.objects.get(pk="L0")) == "already_voided"
    assert preparing(withdrawals.WITHDRAWAL, withdrawals.terms_for(load)) == "already_voided"


def test_a_file_is_withdrawn_once(market):
    terms = withdrawals.terms_for(load_trades("500"))
    correct(withdrawals.WITHDRAWAL, terms)
    assert preparing(withdrawals.WITHDRAWAL, terms) == "already_withdrawn"


def test_a_session_is_reopened_once_in_time_and_not_under_a_running_job(db, exchange_clock):
    make_series(), make_trader("ALFA"), make_trader("BETA")
    exchange_clock.set("2025-04-07 11:00")
    trade("ALFA", "BETA", 1)
    run_session(MONDAY)
    first = reopening.terms_for(MONDAY)
    approval = prepare(reopening.REOPENING, first)
    with another_caller(lambda: lock_name(f"timetable:{LANE}")):
        assert approving(approval) == "timetable_busy"
    services.approve(approval, clerk("second"))
    assert reopening_monday() == "already_reopened"

    clear_again()
    assert preparing(reopening.REOPENING, first) == "session_replaced"
    approval = prepare(reopening.REOPENING, reopening.terms_for(MONDAY))
    exchange_clock.set("2025-04-08 09:01")
    assert (approving(approval), days.is_cleared(MONDAY)) == ("too_late", True)


def test_money_that_left_after_a_reopening_was_prepared_bars_it(market):
    market.trade("ALFA", "BETA", 1, "490")
    market.trade("BETA", "BETA", 1, "510")
    run_session(MONDAY)
    approval, margin = (
        prepare(reopening.REOPENING, reopening.terms_for(MONDAY)),
        ledger.margin_account(market.alfa),
    )
    out = postings.prepare(clerk(), margin, ledger.correspondent(), margin.balance, "Paid", "By hand")
    services.approve(out, clerk("second"))
    assert (approving(approval), days.is_cleared(MONDAY)) == ("money_gone", True)


def test_an_executed_series_is_corrected_only_between_members_who_are_still_here(ended):
    assert preparing(executed.FINAL_PRICE, executed.terms_for("ENDING", Decimal(505))) == "same_price"
    correct_final_price("504")
    assert reopening_monday() == "corrected"

    waiting = [
        prepare(executed.FINAL_PRICE, executed.terms_for("ENDING", Decimal(503))),
        prepare(voids.VOID, voids.terms_for("T1")),
    ]
    Member.objects.filter(code="BETA").update(status="left")
    assert [*map(approving, waiting), reopening_monday()] == ["member_left"] * 3
