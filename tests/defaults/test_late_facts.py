"""Facts that come late or change, and what the reckoning makes of them.

In `shock`, ZETA owes 8,000,000 and must pay 10,000,000 by Tuesday 8 April, 10:00. Left alone: the waterfall
runs on the 9th, and ALFA and BETA are called for 2,000,000 on the 15th, due on the 18th, checked on the 21st.
"""

from datetime import date
from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing import intake
from clearing.admission import applications, leaving
from clearing.defaults import contribution_changes, guarantee_calls, penalties
from clearing.defaults.models import Default, GuaranteeCall
from clearing.defaults.rule_settings import PENALTY_PCT
from clearing.defaults.rules.penalty import late_parts
from clearing.models import MarginCall
from clearing.money import accounts, debts, margin_calls, payments, returns
from core import calendar_changes, clock, queueing, texts, timetable
from core.models import Decision, ForceMajeure
from core.reckoning import reckon, unbooked
from core.refusals import Refusal
from core.roles import Role
from members import invoices, ledger
from members.announcements import force_majeure
from members.approvals import postings, services
from members.models import Member, Notice
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_decision, make_user
from tests.support.market import deposit, make_series, make_trader, make_type
from tests.support.paperwork import fresh, trade

COUNCIL = Decision.Body.COUNCIL


@pytest.fixture
def calm(db, exchange_clock):
    with queueing.suspended():
        timetable.start()
        yield make_series()


@pytest.fixture
def called(calm, exchange_clock):
    """Monday 17:00. ZETA holds 100,000 and no debt, and must pay 1,900,000 by Tuesday 10:00."""
    make_trader("ALFA")
    zeta = make_trader("ZETA", "100000")
    exchange_clock.run_to("2025-04-07 11:00")
    trade("ALFA", "ZETA", 100)
    exchange_clock.run_to("2025-04-07 17:00")
    return zeta


def by_hand(source, target, amount):
    approval = postings.prepare(make_user(), source, target, D(amount), "Correction", "Letter")
    services.approve(approval, make_user())


def fund(member):
    return ledger.guarantee_accounts(member)["USDKZT"]


def fined(member):
    return sum(invoice.amount for invoice in invoices.unpaid(member))


def declare(began, ended=None):
    return force_majeure.declare("event", almaty(began), "Storm", "Certificate 1", ended and almaty(ended))


def ask_for_another_type(member):
    officers = {"head_position": "a", "head_name": "b", "accountant_name": "c"}
    kinds = [make_type("KASE", guarantee="1000000")]
    paper = applications.prepare(member, make_user(member), key="more", contract_types=kinds, **officers)
    for role in (Role.FIRST_SIGNATORY, Role.SECOND_SIGNATORY):
        paper = applications.sign(paper, make_user(member, role))
    applications.admit(paper, make_decision())


def test_a_day_off_moves_a_call_and_reopening_the_day_does_not_bring_it_back(shock, exchange_clock):
    calendar_changes.remove(calendar_changes.override(date(2025, 4, 8), False, "Mourning"))

    assert margin_calls.open_call(shock.zeta).deadline == almaty("2025-04-09 10:00")
    told = Notice.objects.get(member=shock.zeta, kind="deadline_moved")
    assert "calendar of working days has changed" in texts.show(told.body)


def test_a_day_off_moves_a_margin_calls_check_and_penalty(shock, exchange_clock):
    calendar_changes.override(date(2025, 4, 8), False, "Mourning")
    exchange_clock.run_to("2025-04-09 09:30")
    shock.pay(10_000_000)
    exchange_clock.run_to("2025-04-09 12:30")

    assert (Default.objects.count(), fined(shock.zeta)) == (0, 0)


def test_force_majeure_moves_no_deadline_onto_a_day_off(shock, exchange_clock):
    exchange_clock.set("2025-04-12 00:00")
    declare("2025-04-07 16:00", "2025-04-11 20:00")

    assert margin_calls.open_call(shock.zeta).deadline == almaty("2025-04-14 10:00")


def test_guarantee_calls_follow_the_calendar_postings_and_payments_taken_back(shock, exchange_clock):
    alfa, beta = shock.alfa, shock.beta
    exchange_clock.run_to("2025-04-10 12:00")
    ask_for_another_type(alfa)
    exchange_clock.run_to("2025-04-15 12:00")
    assert not GuaranteeCall.objects.filter(fund="KASE").exists()

    calendar_changes.override(date(2025, 4, 17), False, "Mourning")
    exchange_clock.run_to("2025-04-21 15:00")
    assert (shock.status("ALFA"), penalties.running_total(alfa)) == ("active", 0)

    # It names no type, and KASE comes first in code order.
    payment = payments.receive("bank", alfa, D(2_000_000), "guarantee")
    assert guarantee_calls.guarantee_due(alfa) == 0
    returns.take_back(payment, "back")
    assert (guarantee_calls.guarantee_due(alfa), fund(alfa).balance) == (2_000_000, 0)

    exchange_clock.run_to("2025-04-22 08:30")
    by_hand(ledger.margin_account(alfa), fund(alfa), 2_000_000)
    deposit(beta, 2_000_000, "USDKZT")
    exchange_clock.run_to("2025-04-22 12:30")
    assert [(shock.status(each.code), fined(each)) for each in (alfa, beta)] == [("active", 2000)] * 2
    assert_verifies()


def test_a_manual_posting_repays_the_debt_and_meets_the_call(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 11:00")
    by_hand(ledger.correspondent(), ledger.margin_account(shock.zeta), 10_000_000)
    assert margin_calls.open_call(shock.zeta) is None
    exchange_clock.run_to("2025-04-08 12:30")

    assert (shock.status(), debts.debt_of(shock.zeta)) == ("active", 0)


def test_a_posting_out_of_margin_opens_a_met_call_again(called, exchange_clock):
    deposit(called, 1_900_000)
    exchange_clock.run_to("2025-04-08 09:15")
    by_hand(ledger.margin_account(called), ledger.correspondent(), 1_900_000)
    exchange_clock.run_to("2025-04-08 10:30")

    assert (fresh(called).status, margin_calls.top_up(called)) == ("insolvent", 1_900_000)


def test_a_call_opened_again_after_its_deadline_is_not_our_downtime(called, exchange_clock):
    payment = deposit(called, 1_900_000)
    exchange_clock.run_to("2025-04-08 11:00")
    returns.take_back(payment, "back")

    for hour, status in [("11:01", "insolvent"), ("13:00", "insolvent"), ("13:01", "liquidating")]:
        exchange_clock.run_to(f"2025-04-08 {hour}")
        assert fresh(called).status == status


def test_what_margin_no_longer_holds_of_a_payment_taken_back_is_invoiced(shock):
    record = returns.take_back(deposit(shock.zeta, 10_000_000), "back")

    assert (record.invoice.amount, record.invoice.due_at) == (8_000_000, clock.now())
    assert (margin_calls.top_up(shock.zeta), debts.claims_of(shock.alfa)) == (2_000_000, 0)
    assert returns.take_back(record.payment, "back") == record
    with pytest.raises(Refusal, match="already been taken back"):
        returns.take_back(record.payment, "again")
    invoices.pay(record.invoice, D(8_000_000), "paid")
    assert ledger.exchange_account("receivable").balance == ledger.exchange_account("income").balance == 0
    assert_books_hold()
    assert_verifies()


def test_two_people_move_a_payment_and_the_insolvency_is_undone(called, exchange_clock, client):
    wrong = deposit(Member.objects.get(code="ALFA"), 1_900_000)
    exchange_clock.run_to("2025-04-08 10:30")
    client.force_login(make_user())
    client.post(f"/admin/clearing/payment/{wrong.pk}/do/move/", {"member": called.pk, "reason": "Wrong BIN"})
    assert margin_calls.top_up(called) == 1_900_000

    services.approve(services.pending().get(), make_user())
    exchange_clock.run_to("2025-04-08 10:31")

    right = fresh(wrong).returned.moved_to
    assert (fresh(called).status, Default.objects.get().state) == ("active", "undone")
    for one, other in ((wrong, right), (right, wrong)):
        assert f"/payment/{other.pk}/change/" in client.get(f"/admin/clearing/payment/{one.pk}/change/").text


def test_a_call_is_withdrawn_if_money_known_late_would_have_prevented_it(called):
    payments.receive("late", called, D(1_400_001), "margin", received_at=almaty("2025-04-07 15:00"))

    assert (MarginCall.objects.get().state, margin_calls.top_up(called)) == ("withdrawn", 0)


def test_a_payment_in_time_bears_no_penalty_however_late_it_is_recorded(shock, exchange_clock, client):
    exchange_clock.run_to("2025-04-09 10:00")
    assert fined(shock.zeta) == 2000
    invoices.pay(invoices.unpaid(shock.zeta)[0], D(2000), "paid")

    shock.pay(10_000_000, arrived="2025-04-08 09:00")

    assert [(each.amount, each.state) for each in shock.zeta.invoices.all()] == [(0, "cancelled")]
    assert ledger.margin_balance(shock.zeta) == 2_002_000
    client.force_login(make_user(shock.zeta))
    page = client.get(f"/invoices/{shock.zeta.invoices.get().pk}/").text
    assert "has been recorded" in page and "is credited to margin" in page
    assert_verifies()


def test_penalties_take_each_days_rate_and_follow_a_back_dated_payment(shock, exchange_clock):
    PENALTY_PCT.change(D("0.2"), date(2025, 4, 21))
    for member in (shock.alfa, shock.beta):
        exchange_clock.run_to("2025-04-15 12:00")
        deposit(member, 2_000_000, "USDKZT")
    exchange_clock.run_to("2025-04-25 09:00")
    # 6,000,000 for 13 days at 0.1%, and for 4 at 0.2%.
    assert penalties.running_total(shock.zeta) == 78_000 + 48_000
    penalties.invoice_running(shock.zeta)

    shock.pay(10_000_000, arrived="2025-04-23 09:00")

    assert fined(shock.zeta) == 2000 + 78_000 + 24_000


def test_a_sum_that_rises_is_late_only_from_then():
    rate = D("0.1")
    parts = late_parts([(D(100), rate), (D(300), rate), (D(50), rate)], D(50), 3)

    assert sorted((part.amount, len(part.rates)) for part in parts) == [(50, 2), (100, 2), (150, 1)]


def test_force_majeure_ended_afterwards_is_not_downtime(shock, exchange_clock):
    period = declare("2025-04-07 16:00")
    exchange_clock.run_to("2025-04-08 13:00")
    force_majeure.end(period, almaty("2025-04-07 17:00"))
    exchange_clock.run_to("2025-04-08 13:01")

    assert (shock.status(), shock.case().check_at) == ("insolvent", almaty("2025-04-08 15:00"))
    assert penalties.running_total(shock.zeta) == 8000


def test_a_member_that_a_session_took_for_insolvent_is_called_once_that_is_undone(called, exchange_clock):
    exchange_clock.run_to("2025-04-08 11:00")
    period = declare("2025-04-08 11:00")
    exchange_clock.run_to("2025-04-08 15:15")
    force_majeure.end(period, almaty("2025-04-08 15:15"))
    exchange_clock.run_to("2025-04-08 15:45")
    assert (fresh(called).status, margin_calls.top_up(called)) == ("insolvent", 0)

    declare("2025-04-07 18:00", "2025-04-08 08:00")
    exchange_clock.run_to("2025-04-08 15:50")

    assert (fresh(called).status, margin_calls.top_up(called)) == ("active", 1_900_000)
    assert margin_calls.open_call(called).deadline == almaty("2025-04-09 10:00")


def test_verify_names_what_is_unbooked_and_a_second_reckoning_writes_nothing(shock):
    ForceMajeure.objects.create(ground="event", began_at=clock.now(), ended_at=almaty("2025-04-07 17:00"))
    assert "The deadline of ZETA" in texts.show(next(unbooked()))

    reckon()
    with CaptureQueriesContext(connection) as queries:
        reckon()

    assert list(unbooked()) == []
    assert {query["sql"].lstrip("(").split()[0] for query in queries} <= {"SELECT", "SAVEPOINT", "RELEASE"}


def test_a_contribution_is_changed_by_the_council_alone(calm):
    make_trader()
    with pytest.raises(Refusal, match="Exchange Council"):
        contribution_changes.change(calm.contract_type, D(5_000_000), date(2025, 4, 17), make_decision())


def test_a_member_made_flat_by_a_transfer_can_leave(shock, exchange_clock):
    exchange_clock.run_to("2025-04-09 16:00")

    assert leaving.obstacles(shock.alfa) == []


def test_a_defaulter_that_owes_nothing_can_leave(called, exchange_clock):
    exchange_clock.run_to("2025-04-08 16:00")
    with pytest.raises(Refusal, match="not been settled"):
        leaving.decide_unasked(called, make_decision(COUNCIL), "usd", key="early")
    exchange_clock.run_to("2025-04-09 16:00")

    leaving.decide_unasked(called, make_decision(COUNCIL), "usd", key="k")

    assert (fresh(called).status, Default.objects.get().state) == ("left", "left")


def test_a_client_that_is_dealing_is_not_struck_off(calm, exchange_clock):
    alfa, _beta = make_trader("ALFA", clients=["C1", "C2", "C3"]), make_trader("BETA")
    exchange_clock.run_to("2025-04-07 11:00")
    intake.place_order("O1", clock.now(), "ALFA/C1", calm.code, "buy", 5, D(500))
    trade("ALFA/C2", "BETA", 5)
    trade("BETA", "ALFA/C2", 5, "505")
    ordering, flat, idle = alfa.clients.all()

    for client in (ordering, flat):
        with pytest.raises(Refusal, match="standing order, or a trade"):
            accounts.strike_off_client(client)
    assert accounts.strike_off_client(idle).state == "struck_off"
