"""Suspensions, the reserve fund, and penalties in both directions."""

from datetime import date
from decimal import Decimal as D

import pytest

from clearing.defaults import (
    exchange_penalties,
    guarantee_calls,
    halts,
    orders,
    penalties,
    reserve,
)
from clearing.defaults.models import Cover, Draw, GuaranteeCall, Waterfall
from clearing.models import ContractTerms
from core import clock, texts
from core.models import Decision
from core.refusals import Conflict, Refusal
from core.verification import verify
from members import invoices, ledger
from members.announcements import publishing
from members.models import Invoice
from members.suspensions import arrears
from tests.support.clock import almaty
from tests.support.factories import make_decision
from tests.support.market import make_series, make_trader

COUNCIL = Decision.Body.COUNCIL


def fee_invoice(member, amount, key="fees"):
    line = invoices.Line("Fees", D(amount))
    return invoices.issue(key, member, Invoice.Kind.FUTURES_FEES, "Fees", [line], clock.now())


@pytest.fixture
def alfa(db, exchange_clock):
    make_series()
    return make_trader()


def test_a_halt_covers_its_series_from_its_start_until_it_is_lifted(alfa, exchange_clock):
    first, second = make_series("A"), make_series("B")
    with pytest.raises(Refusal, match="Management Board"):
        halts.suspend_trading(make_decision(COUNCIL), "Idle", first)
    halt = halts.suspend_trading(make_decision(), "Idle", first, almaty("2025-04-07 11:00"))
    exchange_clock.set("2025-04-07 13:00")
    halts.resume_trading(halt, make_decision())

    hours = ["10:59", "11:00", "12:59", "13:00"]
    assert [halts.suspension_at(first, almaty(f"2025-04-07 {hour}")) for hour in hours] == [
        None,
        halt,
        halt,
        None,
    ]
    assert halts.suspension_at(second, almaty("2025-04-07 12:00")) is None


def test_liquidation_orders_are_not_offered_while_trading_is_suspended(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 12:30")
    assert len(orders.offered()) == 1

    halts.suspend_trading(make_decision(), "A threat to the market")

    assert orders.offered() == []


def test_a_member_that_pays_before_the_open_is_not_liquidated(alfa, exchange_clock):
    invoice = fee_invoice(alfa, 100)
    exchange_clock.run_to("2025-04-07 11:00")
    assert arrears.awaiting_decision() == [alfa]
    arrears.suspend(alfa, make_decision())
    exchange_clock.run_to("2025-04-08 09:30")
    invoices.pay(invoice, D(99), "part")
    assert alfa.is_suspended()

    invoices.pay(invoice, D(1), "rest")
    exchange_clock.run_to("2025-04-08 11:00")

    assert not (alfa.is_suspended() or alfa.defaults.exists())


def test_a_one_off_contribution_waits_for_its_notice_and_is_made_once(alfa, exchange_clock):
    decision = make_decision(COUNCIL)
    assert reserve.contribute(D(500), decision) == reserve.contribute(D(500), decision)
    with pytest.raises(Conflict):
        reserve.contribute(D(600), decision)

    for day, balance in [(16, 0), (17, 500), (18, 500)]:
        reserve.pay_due(date(2025, 4, day))
        assert ledger.reserve_fund().balance == balance


def test_withdrawing_the_announcement_cancels_the_contribution(alfa):
    publishing.withdraw(reserve.contribute(D(500), make_decision(COUNCIL)).announcement, "A wrong sum")

    reserve.pay_due(date(2025, 4, 17))

    assert ledger.reserve_fund().balance == 0


def test_fifteen_percent_of_the_fees_received_goes_to_the_reserve_once(alfa):
    invoice = fee_invoice(alfa, "3000.10")
    invoices.pay(invoice, D("1000.10"), "first")
    for day, balance in [(18, 0), (21, D("150.02")), (22, D("150.02"))]:
        reserve.pay_due(date(2025, 4, day))
        assert ledger.reserve_fund().balance == balance

    invoices.pay(invoice, D(2000), "second")
    reserve.pay_due(date(2025, 5, 26))

    assert ledger.reserve_fund().balance == D("450.02")


def test_the_exchange_pays_no_more_than_the_series_fees(alfa):
    series, breach = make_series("A"), date(2025, 4, 1)
    invoices.pay(fee_invoice(alfa, 1000), D(1000), "paid")

    paid = [exchange_penalties.pay(key, alfa, series, breach, D(500), D(700)).amount for key in "aab"]

    assert paid == [500, 500, 200]
    assert ledger.margin_balance(alfa) == 9_000_700
    with pytest.raises(Refusal, match="used up"):
        exchange_penalties.pay("c", alfa, series, breach, D(500), D(700))
    with pytest.raises(Refusal, match="come to only"):
        exchange_penalties.pay("d", alfa, series, breach, D(500), D(1001))


def test_days_invoiced_while_the_sum_is_unpaid_are_not_charged_again(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 11:00")
    assert penalties.invoice_running(shock.zeta).amount == 8000
    assert penalties.invoice_running(shock.zeta) is None
    exchange_clock.run_to("2025-04-11 09:30")
    shock.pay(20_000_000)

    # Its own 2,000,000 was used after one day, and the other 6,000,000 was three days late.
    assert sum(invoice.amount for invoice in invoices.unpaid(shock.zeta)) == 2000 + 18_000


def test_a_guarantee_call_follows_a_lowered_requirement(shock, exchange_clock):
    exchange_clock.run_to("2025-04-15 09:30")
    assert guarantee_calls.guarantee_due(shock.alfa) == 2_000_000
    ContractTerms.objects.create(
        contract_type=shock.series.contract_type,
        valid_from=date(2025, 4, 16),
        guarantee=500,
        maintenance_pct=75,
    )
    exchange_clock.run_to("2025-04-16 09:30")

    assert list(GuaranteeCall.objects.values_list("remaining", flat=True)) == [500, 500]


def test_verification_names_a_changed_draw_and_a_broken_cap(shock, exchange_clock):
    exchange_clock.run_to("2025-04-09 09:30")
    assert Cover.objects.get().reserve == 1_000_000
    Draw.objects.filter(member=shock.alfa).update(amount=5)
    Waterfall.objects.update(reserve_cap=10)

    found = " ".join(texts.show(difference) for finding in verify() for difference in finding.differences)

    assert "ALFA USDKZT, drawn" in found
    assert "within its cap" in found
