from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext

from clearing import hooks, intake
from clearing.market import days
from clearing.models import Certificate, MarginCall, PositionLine, SeriesResult, Session, Trade
from clearing.money import debts, margin_calls
from clearing.rule_settings import HOLD_SESSION
from clearing.session import doubts
from clearing.session.run import preview_session, request_session, run_session
from core import clock, texts, timetable
from core.models import Alert
from core.refusals import Refusal
from members import ledger
from members.models import Entry, Notice
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import deposit, make_series

MONDAY, TUESDAY = date(2025, 4, 7), date(2025, 4, 8)


def alerts():
    return [texts.show(alert.message) for alert in Alert.objects.filter(cleared_at=None)]


def fall_to(market, price):
    """ALFA buys 10 at 500 on Monday, and Tuesday settles at `price`."""
    market.trade("ALFA", "BETA", 10, "500")
    market.clock.run_to("2025-04-08 11:00")
    intake.supply_price(TUESDAY, market.series.code, "theoretical", Decimal(price))


def test_the_close_clears_the_day_and_every_figure_has_its_working(market):
    market.trade("ALFA", "BETA", 6, "500")
    market.trade("ALFA/C1", "BETA", 4, "505")
    market.clock.run_to("2025-04-07 15:31")
    lines = dict(PositionLine.objects.values_list("account__code", "variation_margin"))
    assert lines == {"ALFA": 12000, "ALFA/C1": -12000, "BETA": 0}
    certificate = market.alfa.certificates.get()
    assert (certificate.initial_margin, certificate.maintenance_margin) == (200000, 150000)
    assert {"variation_margin", "margin", "initial_margin", "top_up"} <= certificate.workings.keys()
    assert_books_hold()
    assert_verifies()


def test_a_day_is_cleared_once(market):
    market.trade("ALFA", "BETA", 1, "500")
    assert run_session(MONDAY).state == "completed"
    assert run_session(MONDAY) is None
    market.clock.run_to("2025-04-07 16:00")
    assert Certificate.objects.count() == 2


def test_a_preview_shows_what_the_session_then_does_and_writes_nothing(market):
    fall_to(market, "485")
    before = [model.objects.count() for model in (Session, Entry, Notice, MarginCall, PositionLine)]
    previewed = {each.member.code: each.top_up for each in preview_session(TUESDAY).certificates}
    assert [model.objects.count() for model in (Session, Entry, Notice, MarginCall, PositionLine)] == before
    assert previewed == {"ALFA": 50000, "BETA": 0}
    assert dict(run_session(TUESDAY).certificates.values_list("member__code", "top_up")) == previewed


def test_staff_can_ask_for_it_before_the_close(market):
    request_session(MONDAY)
    market.clock.set("2025-04-07 11:01")
    timetable.run_due()
    assert days.is_cleared(MONDAY)
    with pytest.raises(Refusal, match="already been cleared"):
        request_session(MONDAY)


def test_a_held_session_lets_a_late_file_in(market):
    HOLD_SESSION.change(True, MONDAY)
    market.clock.run_to("2025-04-07 17:00")
    assert any("declared" in alert for alert in alerts())
    intake.report_trade(
        "late", almaty("2025-04-07 15:00"), market.series.code, "ALFA", "BETA", 2, Decimal(501)
    )
    days.declare_complete(MONDAY)
    market.clock.run_to("2025-04-07 17:01")
    assert SeriesResult.objects.get().price == 501
    assert alerts() == []


def test_it_waits_for_a_final_price_and_later_days_wait_behind_it(market):
    ending = make_series("F_USDKZT2504", execution_date=MONDAY)
    market.trade("ALFA", "BETA", 2, "500", ending.code)
    market.clock.run_to("2025-04-08 16:00")
    assert not Session.objects.exists()
    assert any("final price of F_USDKZT2504" in alert for alert in alerts())
    intake.supply_price(MONDAY, ending.code, "final", Decimal("520.004"))
    market.clock.run_to("2025-04-08 16:01")
    issued = market.alfa.certificates.order_by("day").values_list("variation_margin", "initial_margin")
    assert list(issued) == [(40000, 0), (0, 0)]
    assert_verifies()


def test_a_failure_in_its_last_step_leaves_nothing(market):
    fall_to(market, "485")

    def fail(*args):
        raise RuntimeError("power cut")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(RuntimeError):
        patch.setattr(hooks, "session_completed", fail)
        run_session(TUESDAY)
    assert (days.last_cleared_day(), ledger.margin_balance(market.alfa)) == (MONDAY, 300000)


@pytest.mark.parametrize(("price", "top_up"), [("485.01", 0), ("485", 50000)])
def test_a_call_comes_at_the_maintenance_margin_and_not_above(market, price, top_up):
    fall_to(market, price)
    run_session(TUESDAY)
    assert margin_calls.top_up(market.alfa) == top_up


def test_a_call_falls_as_money_arrives(market):
    fall_to(market, "485")
    run_session(TUESDAY)
    assert margin_calls.open_call(market.alfa).due_at == almaty("2025-04-09 10:00")
    deposit(market.alfa, "49999.99")
    assert margin_calls.top_up(market.alfa) == Decimal("0.01")
    deposit(market.alfa, "0.01")
    assert MarginCall.objects.get().state == "met"


def test_a_session_that_ran_late_does_not_call_for_money_in_the_past(market):
    fall_to(market, "485")
    market.clock.set("2025-04-09 09:30")
    doubts.release(TUESDAY, make_user(), doubts.doubts_on(TUESDAY).fingerprint, "The price did fall")
    timetable.run_due()
    assert margin_calls.open_call(market.alfa).due_at == almaty("2025-04-10 10:00")


def test_what_a_payer_lacks_is_withheld_and_comes_back_when_it_pays(market):
    fall_to(market, "460")
    run_session(TUESDAY)
    assert (ledger.margin_balance(market.alfa), debts.debt_of(market.alfa)) == (0, 100000)
    assert (ledger.margin_balance(market.beta), debts.claims_of(market.beta)) == (1300000, 100000)
    deposit(market.alfa, "300000")
    assert (ledger.margin_balance(market.alfa), ledger.margin_balance(market.beta)) == (200000, 1400000)
    assert margin_calls.top_up(market.alfa) == 0
    assert_books_hold()
    assert_verifies()


def test_a_price_outside_the_limits_is_cleared_and_flagged(market):
    market.trade("ALFA", "BETA", 1, "510.01")
    run_session(MONDAY)
    assert SeriesResult.objects.get().price == Decimal("510.01")
    assert any("outside the limits" in alert for alert in alerts())


@pytest.mark.parametrize("model", [Certificate, SeriesResult, PositionLine, Trade, Session])
def test_the_database_refuses_to_change_what_a_certificate_is_made_of(market, model):
    market.trade("ALFA", "BETA", 1, "500")
    run_session(MONDAY)
    column = model._meta.concrete_fields[-1].column
    table = model._meta.db_table
    for statement in (f'UPDATE {table} SET "{column}" = "{column}"', f"DELETE FROM {table}"):
        with pytest.raises(DatabaseError), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(statement)


def test_more_trades_take_no_more_queries(market):
    def queries_for(day, trades):
        market.clock.set(f"{day} 11:00")
        row = (clock.now(), market.series.code, "ALFA", "BETA", 1, Decimal(500))
        back = (clock.now(), market.series.code, "BETA", "ALFA/C1", 1, Decimal(500))
        intake.report_trades((n, f"{day}:{n}", *(row if n % 2 else back)) for n in range(trades))
        with CaptureQueriesContext(connection) as captured:
            run_session(day)
        return len(captured)

    few = queries_for(MONDAY, 2)
    assert queries_for(TUESDAY, 2000) <= few
