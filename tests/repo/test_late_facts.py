"""Reports, controllers and calendars that come late or change.

The deal: 1,000 securities at 1,000, k = 0, closing at 1,010 on 17 April, so R = 36.5%, or 1,000 a day.
"""

from datetime import date
from decimal import Decimal as D

import pytest

from core import calendar_changes, timetable
from core.files.source import Source
from core.loads.services import load_now
from core.refusals import Conflict, Refusal
from members.announcements import force_majeure
from members.models import Invoice
from members.suspensions import requirements
from repo.market import controllers, corporate_actions
from repo.models import CorporateAction
from repo.rule_settings import FEE_PCT
from repo.running import amendments, compensation, early_closing
from repo.settlement import claims, closing, instructions, opening, reports
from repo.trading import book
from tests.repo.support import again
from tests.support.books import assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_decision

TERMS = {"quantity": 1000, "coverage_pct": D(0), "closing_price": D(1010), "closing_date": date(2025, 4, 17)}


@pytest.fixture
def market(market):
    market.price("1000")
    timetable.start()
    yield market
    assert_verifies()


def issuer_pays(market, kind, each, day):
    action = CorporateAction(
        security=market.security, kind=kind, per_security=D(each), day=date(2025, 4, day)
    )
    return corporate_actions.register(action)


def order_compensation(market, deal):
    market.price("900")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    return instructions.awaited(deal, "compensation")


def get_ready(deal):
    for side in ("seller", "buyer"):
        closing.declare_ready(deal, side)
    return instructions.awaited(deal, "closing")


def owed(deal):
    return [(each.kind, each.debtor.code, each.balance.total) for each in deal.claims.filter(state="unpaid")]


@pytest.mark.parametrize("answer", [None, "accepts", "declines"])
def test_an_opening_that_settled_before_its_revocation_stands(market, exchange_clock, answer):
    FEE_PCT.change("0.01", date(2025, 4, 7))
    deal = market.automatic()
    first = deal.instructions.get()
    exchange_clock.set("2025-04-07 15:00")
    market.price("1000.5")
    amendments.propose(deal, "seller", "substitution", security=market.spare)
    if answer == "accepts":
        amendments.consent(deal, "buyer", "member")
    elif answer:
        amendments.decline(deal, "buyer")
    exchange_clock.set("2025-04-07 15:01")
    with pytest.raises(Conflict, match="give the time"):
        reports.record(first, "settled")

    text = f"instruction,outcome,settled_at\n{first.number},settled,2025-04-07 11:05\n"
    load_now("depository-reports", Source(text.encode(), "a.csv"))
    exchange_clock.run_to("2025-04-07 16:05")

    now = again(deal)
    assert (now.state, now.security, now.opening_amount) == ("open", market.security, deal.opening_amount)
    assert not deal.instructions.filter(state="awaiting").exists()
    assert sum(invoice.amount for invoice in Invoice.objects.all()) == 0


def test_compensation_paid_on_the_day_of_a_break_lowers_the_penalty(market, exchange_clock):
    deal = market.opened(**TERMS)
    exchange_clock.set("2025-04-17 10:00")
    row = order_compensation(market, deal)
    closing.declare_ready(deal, "buyer")
    exchange_clock.set("2025-04-17 16:01")
    closing.fail_unready(date(2025, 4, 17))
    claims.receive(deal.claims.get(), "paid", D("111369.86"))

    reports.record(row, "settled", settled_at=almaty("2025-04-17 10:30"))

    # 1,000,000 x 41.5% x 10 / 365. The 100,000 was paid, so DKP is 0.
    assert (again(deal).held, again(deal).penalty) == (-100000, D("11369.86"))
    assert owed(deal) == [("refund", "BETA", 100000)]


def test_a_closing_that_settled_before_compensation_was_ordered_stands(market, exchange_clock):
    deal = market.opened(**TERMS)
    exchange_clock.set("2025-04-17 10:00")
    row = get_ready(deal)
    exchange_clock.set("2025-04-17 12:00")
    order_compensation(market, deal)

    reports.record(row, "settled", settled_at=almaty("2025-04-17 10:30"))

    assert (again(deal).state, again(deal).final_payment, owed(deal)) == ("closed", 1010000, [])


@pytest.mark.parametrize("reported_at", ["2025-04-07 17:30", "2025-04-08 17:00"])
def test_an_early_closing_falls_if_the_compensation_was_in_time(market, exchange_clock, reported_at):
    deal = market.opened(**TERMS)
    row = order_compensation(market, deal)
    exchange_clock.run_to("2025-04-07 17:01")
    early_closing.demand(deal, "buyer", "missed_compensation")
    exchange_clock.run_to(reported_at)

    reports.record(row, "settled", settled_at=almaty("2025-04-07 12:00"))

    deal = again(deal)
    assert (deal.state, deal.closing_date, deal.closing_amount) == ("open", date(2025, 4, 17), 1010000)


def test_a_late_report_on_the_opening_bars_nobody_from_readiness(market, exchange_clock):
    deal = market.direct(**TERMS | {"closing_date": date(2025, 4, 8), "closing_price": D(1001)})
    exchange_clock.run_to("2025-04-08 11:00")
    assert get_ready(deal) is None
    exchange_clock.run_to("2025-04-08 17:00")

    assert market.settle(market.settle(deal)).state == "closed"


def test_a_controller_added_after_the_opening_went_out_is_not_asked(market, exchange_clock):
    deal = market.direct(**TERMS)
    market.control("BETA")
    with pytest.raises(Refusal, match="Nothing awaits"):
        opening.confirm(deal, "buyer", agree=True)
    exchange_clock.run_to("2025-04-07 16:05")

    assert (again(deal).state, again(deal).penalty) == ("concluded", 0)


def test_a_controller_that_is_removed_holds_nothing_up(market):
    market.control("BETA")
    deal = market.direct(**TERMS)

    controllers.change(market.accounts["BETA"], None)

    assert instructions.awaited(deal, "opening")


def test_a_demand_for_early_closing_lapses_an_open_proposal(market, exchange_clock):
    deal = market.opened(**TERMS)
    amendments.propose(deal, "buyer", "date_change", closing_date=date(2025, 7, 16))
    market.price("700")
    compensation.demand(deal, "buyer")
    exchange_clock.run_to("2025-04-08 10:00")
    early_closing.demand(deal, "buyer", "missed_compensation")

    with pytest.raises(Refusal, match="No proposal"):
        amendments.consent(deal, "seller", "member")
    assert (again(deal).closing_date, again(deal).closing_amount) == (date(2025, 4, 8), D("1001136.99"))


def test_the_closing_day_follows_the_calendar_both_ways(market):
    automatic, direct = (
        market.settle(market.automatic()),
        market.opened(**TERMS | {"closing_date": date(2025, 4, 12)}),
    )
    day_off = calendar_changes.override(automatic.closing_date, False, "A slip")
    assert again(automatic).closing_amount > automatic.closing_amount

    calendar_changes.remove(day_off)
    calendar_changes.override(date(2025, 4, 12), True, "Moved")

    assert (again(automatic).closing_date, again(automatic).closing_amount) == (
        date(2025, 4, 21),
        automatic.closing_amount,
    )
    assert again(direct).closing_date == date(2025, 4, 12)


def test_a_suspended_members_orders_lapse_and_it_extends_no_deal(market):
    deal, resting = market.opened(**TERMS), market.order("BETA", "lend", 10_000_000, "10")

    requirements.suspend(market.members["BETA"], make_decision(), date(2025, 4, 7), "No licence")

    assert (again(resting).state, book.levels(market.instrument, "lend", None)) == ("lapsed", [])
    with pytest.raises(Refusal, match="may not trade"):
        amendments.propose(deal, "buyer", "date_change", closing_date=date(2026, 4, 7))


def test_principal_recorded_after_the_closing_is_claimed_with_its_interest(market, exchange_clock):
    deal = market.opened(**TERMS)
    exchange_clock.set("2025-04-17 11:00")
    reports.record(get_ready(deal), "settled")

    issuer_pays(market, "principal", 100, 12)

    assert owed(deal) == [("adjustment", "BETA", 100_500)]


def test_a_day_off_moves_a_claims_deadline_and_its_free_days(market, exchange_clock):
    deal = market.opened(**TERMS)
    exchange_clock.set("2025-04-09 11:00")
    issuer_pays(market, "income", 50, 8)

    calendar_changes.override(date(2025, 4, 15), False, "Mourning")

    claim = deal.claims.get()
    assert (claim.deadline, claim.last_free_day) == (almaty("2025-04-23 18:00"), date(2025, 4, 23))


def test_a_claim_bears_no_charge_while_force_majeure_holds_its_deadline(market, exchange_clock):
    deal = market.opened(**TERMS)
    exchange_clock.set("2025-04-09 11:00")
    issuer_pays(market, "income", 50, 8)
    exchange_clock.set("2025-04-25 11:00")
    period = force_majeure.declare("event", almaty("2025-04-22 10:00"), "Storm", "Certificate 1")
    assert owed(deal) == [("income", "BETA", 50_000)]

    force_majeure.end(period, almaty("2025-04-23 10:00"))

    # Due on the 23rd, not the 22nd: two days at 0.1%.
    assert owed(deal) == [("income", "BETA", 50_100)]
