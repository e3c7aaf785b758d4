"""The measure of each story is the same story told without the mistake."""

from contextlib import ExitStack
from datetime import date
from decimal import Decimal

import pytest
from django.db import transaction
from django.db.models import Sum

from clearing import intake
from clearing.defaults import endings
from clearing.defaults.models import Arrear, Default, Draw, TransferredPosition
from clearing.market import days, positions
from clearing.models import Certificate, ClaimChange, Session, Trade
from clearing.money import debts, margin_calls
from clearing.session.run import request_session, run_session
from clearing.transfers import orders
from core import clock
from core.models import Alert
from core.refusals import Refusal
from core.timetable import Wait
from members import invoices, ledger
from members.approvals import postings, services
from members.models import Account, Entry, Invoice, Member
from tests.corrections.conftest import clear_again, clerk, prepare, reopen, reopening, shown
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import ExchangeClock
from tests.support.factories import make_decision
from tests.support.market import deposit, make_series, make_trader

MONDAY = date(2025, 4, 7)
FIGURES = ("opening_margin", "variation_margin", "margin", "initial_margin", "top_up", "debt", "claims")


def standing():
    claims = ClaimChange.objects.values_list("debtor__code", "claimant__code").annotate(total=Sum("amount"))
    return {
        "balances": set(
            Account.objects.exclude(balance=0).values_list("member__code", "kind", "fund", "balance")
        ),
        "claims": set(claims.exclude(total=0)),
        "members": {
            member.code: (
                member.status,
                margin_calls.top_up(member),
                debts.debt_by_type(member),
                positions.account_positions(member),
                sum(invoice.outstanding for invoice in Invoice.objects.filter(member=member)),
            )
            for member in Member.objects.all()
        },
        "certificates": set(Certificate.objects.values_list("day", "member__code", *FIGURES)),
        "arrears": set(Arrear.objects.exclude(amount=0).values_list("member__code", "amount", "remaining")),
        "draws": set(Draw.objects.values_list("member__code", "amount", "restored")),
        "transfers": sorted(TransferredPosition.objects.values_list("member__code", "quantity", "price")),
    }


def assert_ends_as_without_the_mistake(story):
    ends = []
    for is_mistaken in (False, True):
        with transaction.atomic(), ExitStack() as stack:
            ends.append([standing() for _pause in story(ExchangeClock(stack), is_mistaken)])
            if is_mistaken:
                assert_books_hold()
                assert_verifies()
            transaction.set_rollback(True)
    for clean, corrected in zip(*ends, strict=True):
        for subject, expected in clean.items():
            assert corrected[subject] == expected
    return ends[0]


def slip(buyer, seller, price="5000"):
    intake.report_trade("BAD", clock.now(), "F_USDKZT2506", buyer, seller, 3, Decimal(price))


def cancel_the_slip():
    intake.cancel_trade(Trade.objects.get(pk="BAD"))


def settle_at(price):
    intake.supply_price(clock.today(), "F_USDKZT2506", "theoretical", Decimal(price))


def test_a_bystanders_debt_goes_and_a_part_payment_leaves_the_rest_of_a_call(market):
    gama = make_trader("GAMA")
    market.trade("BETA", "ALFA", 20, "500")

    def story(time, is_mistaken):
        if is_mistaken:
            slip("GAMA", "BETA")
        time.run_to("2025-04-07 16:00")
        assert bool(debts.debt_of(market.alfa)) == is_mistaken
        deposit(market.alfa, "30000")
        time.run_to("2025-04-07 16:30")
        if is_mistaken:
            entries = Entry.objects.count()
            assert shown(reopen())["ALFA · Debt"].startswith("-")
            assert Entry.objects.count() > entries
        deposit(market.alfa, "5000")
        if is_mistaken:
            cancel_the_slip()
            assert shown(clear_again())["ALFA · Top-up"].endswith("→ 100,000.00 ₸")
            assert gama.notices.filter(kind="day_reopened").exists()
        yield
        time.run_to("2025-04-08 10:30")
        yield

    evening, morning = assert_ends_as_without_the_mistake(story)
    assert evening["members"]["ALFA"][:2] == ("active", 65000)
    assert morning["members"]["ALFA"][0] == "insolvent"


def test_a_true_debt_is_repaid_again_however_often_the_day_is_reopened(market):
    make_trader("GAMA")
    market.trade("ALFA", "BETA", 7, "500")
    market.trade("ALFA", "GAMA", 3, "500")
    market.clock.run_to("2025-04-08 11:00")

    def story(time, is_mistaken):
        settle_at("46" if is_mistaken else "460")
        time.run_to("2025-04-08 16:00")
        deposit(market.alfa, "33333.33")
        for price, hour in (("406", "2025-04-08 19:00"), ("460", "2025-04-09 08:30")):
            time.run_to(hour)
            if is_mistaken:
                reopen()
                intake.supply_price(date(2025, 4, 8), market.series.code, "theoretical", Decimal(price))
            deposit(market.alfa, "1000.01")
            if is_mistaken:
                clear_again()
        yield

    (end,) = assert_ends_as_without_the_mistake(story)
    assert sum(claim[2] for claim in end["claims"]) == Decimal("64666.65")


def test_a_default_runs_its_course_as_it_would_have(market):
    """The liquidation day is reopened, and then a day on which the defaulter restores the funds."""
    make_trader("GAMA")
    market.trade("ALFA", "BETA", 70, "500")
    market.trade("ALFA", "GAMA", 30, "500")
    deposit(market.alfa, "1700000"), deposit(market.beta, "9000000")
    market.clock.run_to("2025-04-08 11:00")
    settle_at("450")
    market.clock.run_to("2025-04-09 14:00")

    def story(time, is_mistaken):
        settle_at("449")
        if is_mistaken:
            slip("BETA", "ALFA", "4490")
        time.run_to("2025-04-09 16:30")
        if is_mistaken:
            reopen()
            cancel_the_slip()
            clear_again()
        yield
        time.run_to("2025-04-10 14:00")
        settle_at("4490" if is_mistaken else "449")
        time.run_to("2025-04-10 16:00")
        deposit(market.alfa, "2500000.01")
        time.run_to("2025-04-11 08:00")
        if is_mistaken:
            reopen()
            intake.supply_price(date(2025, 4, 10), market.series.code, "theoretical", Decimal(449))
            clear_again()
        yield

    liquidated, restored = assert_ends_as_without_the_mistake(story)
    assert liquidated["transfers"] == [("ALFA", -100, 449), ("BETA", 70, 449), ("GAMA", 30, 449)]
    assert all(draw[2] for draw in restored["draws"]) and restored["draws"]


def test_nothing_goes_on_until_two_people_have_cleared_it_again(market):
    market.trade("ALFA", "BETA", 20, "500")
    market.clock.run_to("2025-04-07 16:00")
    reopen()
    assert_verifies()
    for alone in (run_session, request_session):
        with pytest.raises(Wait, match="two people"):
            alone(MONDAY)
    approval = prepare(reopening.CLEARING_AGAIN, reopening.terms_for(MONDAY))
    intake.cancel_trade(Trade.objects.get())
    with pytest.raises(Refusal, match="Things have changed"):
        services.approve(approval, clerk("second"))
    services.withdraw(approval, clerk())

    market.clock.run_to("2025-04-08 16:00")
    assert days.last_session() is None
    assert "reopened" in str(Alert.objects.get(cleared_at=None, key__contains="reopened"))
    clear_again()
    market.clock.run_to("2025-04-08 16:01")
    assert list(Session.objects.values_list("revision", "state")) == [(1, "completed"), (2, "completed")]
    assert not Alert.objects.filter(cleared_at=None, key__startswith="timetable")


def test_it_is_too_late_once_the_mornings_work_has_begun(market):
    market.clock.run_to("2025-04-08 08:59")
    approval = prepare(reopening.REOPENING, reopening.terms_for(MONDAY))
    market.clock.run_to("2025-04-08 09:01")
    with pytest.raises(Refusal, match="Void the trade"):
        services.approve(approval, clerk("second"))


def test_money_that_has_left_bars_it(market):
    market.trade("ALFA", "BETA", 1, "490")
    market.trade("BETA", "BETA", 1, "510")
    market.clock.run_to("2025-04-07 16:00")
    margin = ledger.margin_account(market.alfa)
    out = postings.prepare(clerk(), margin, ledger.correspondent(), margin.balance, "Paid", "By hand")
    services.approve(out, clerk("second"))
    with pytest.raises(Refusal, match="can't be moved back"):
        reopen()
    assert days.is_cleared(MONDAY)


def test_a_liquidation_that_followed_an_early_session_bars_it(market):
    market.trade("ALFA", "BETA", 20, "500")
    market.clock.run_to("2025-04-08 11:00")
    run_session(date(2025, 4, 8))
    market.clock.run_to("2025-04-08 12:30")
    with pytest.raises(Refusal, match="liquidation of ALFA has begun"):
        reopen()


def test_a_transfer_of_a_mistaken_gain_is_pointed_out_and_then_refused(market):
    market.trade("ALFA", "BETA", 1, "500")
    slip("BETA", "ALFA")
    market.clock.run_to("2025-04-07 16:10")
    order = orders.prepare(market.alfa, None, key="out", amount=Decimal(290000), destination="usd")
    orders.sign(order, None)
    reopen()
    cancel_the_slip()
    assert "290,000.00 ₸ are no longer covered" in shown(clear_again())["ALFA"]
    market.clock.run_to("2025-04-09 09:30")
    assert (type(order).objects.get().state, ledger.margin_balance(market.alfa)) == ("refused", 300000)


def test_a_reinstatement_that_rests_on_the_sessions_money_bars_it(market):
    make_series("ENDING", execution_date=MONDAY)
    market.trade("ALFA", "BETA", 10, "500", "ENDING")
    intake.supply_price(MONDAY, "ENDING", "final", Decimal(460))
    market.clock.run_to("2025-04-09 16:00")
    deposit(market.alfa, "200000")
    for invoice in invoices.unpaid(market.alfa):
        invoices.reduce(invoice, invoices.Line("Waived", -invoice.outstanding), "Waived")
    endings.reinstate(Default.objects.get(), make_decision())
    with pytest.raises(Refusal, match="reinstatement of ALFA rests"):
        reopen()
    assert Session.with_replaced.filter(state="replaced").count() == 0
