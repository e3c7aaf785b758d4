from datetime import date
from decimal import Decimal

import pytest

from clearing import intake
from clearing.admission import leaving
from clearing.corrections import executed, voids
from clearing.market import positions
from clearing.models import MemberPosition, Series, SeriesResult, Trade
from clearing.money import debts
from clearing.risk.estimates import estimate_for
from clearing.risk.exposure import read_exposure
from core.refusals import Refusal
from members import ledger
from members.models import Member
from tests.corrections.conftest import correct, prepare, reopen, shown
from tests.pages.conftest import signed_in, words
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.factories import make_user
from tests.support.market import make_series

MONDAY = date(2025, 4, 7)


def void(trade_id):
    return correct(voids.VOID, voids.terms_for(trade_id))


def correct_final_price(price):
    return correct(executed.FINAL_PRICE, executed.terms_for("ENDING", Decimal(price)))


@pytest.fixture
def ended(market):
    """On Monday ALFA bought 3 at 500 and its client 2 at 502, and they executed at 505."""
    make_series("ENDING", execution_date=MONDAY)
    market.trade("ALFA", "BETA", 3, "500", "ENDING")
    market.trade("ALFA/C1", "BETA", 2, "502", "ENDING")
    intake.supply_price(MONDAY, "ENDING", "final", Decimal(505))
    market.clock.run_to("2025-04-07 16:00")
    assert ledger.margin_balance(market.alfa) == 321000
    return market


def test_a_void_takes_back_all_that_the_trade_caused_and_sets_no_price(market):
    market.trade("ALFA/C1", "BETA", 4, "500")
    with pytest.raises(Refusal, match="Cancel it instead"):
        void("T1")
    market.clock.run_to("2025-04-08 11:00")
    market.trade("BETA", "BETA", 1, "507")
    assert shown(void("T1"))["ALFA · Variation margin"] == "28,000.00 ₸ → 0.00 ₸"
    assert positions.account_positions(market.alfa) == {}
    with pytest.raises(Refusal, match="already been voided"):
        void("T1")
    market.clock.run_to("2025-04-08 16:00")
    result = SeriesResult.objects.get(session__day="2025-04-08")
    assert (result.price, result.volume, ledger.margin_balance(market.alfa)) == (507, 1, 300000)
    line = MemberPosition.objects.get(session=result.session, member=market.alfa)
    assert (line.bought, line.sold, line.moved) == (0, 0, -4)
    assert market.beta.notices.filter(kind="trade_voided").exists()
    assert_verifies()


def test_a_voided_trade_is_not_cancelled_as_well(market):
    market.trade("ALFA", "BETA", 4, "500")
    market.clock.run_to("2025-04-07 16:00")
    void("T1")
    reopen()
    with pytest.raises(Refusal, match="already been voided"):
        intake.cancel_trade(Trade.objects.get())


def test_a_final_price_is_corrected_by_the_difference_and_voids_follow_it(ended):
    assert shown(correct_final_price("504"))["ALFA · Variation margin"] == "-5,000.00 ₸"
    with pytest.raises(Refusal, match="counts on the final price"):
        reopen()
    assert shown(void("T2"))["BETA · Variation margin"] == "+4,000.00 ₸"
    ended.clock.run_to("2025-04-08 16:00")
    assert ledger.margin_balance(ended.alfa) == 300000 + 3 * 4000
    page = words(signed_in(make_user(ended.alfa)).get("/certificates/2025-04-08/"))
    assert "Correction after execution" in page and "Trade T2" in page

    correct_final_price("510")
    ended.clock.run_to("2025-04-09 16:00")
    assert ledger.margin_balance(ended.alfa) == 300000 + 3 * 10000
    assert positions.net_positions(ended.alfa) == {}
    assert_books_hold()
    assert_verifies()


def test_a_correction_after_execution_is_in_the_estimates_and_keeps_a_member_from_leaving(ended):
    assert "5,040.00 is outside the limits" in shown(correct_final_price("5040"))["Still in doubt"]
    correct_final_price("504")
    void("T2")
    for member, due in ((ended.alfa, -9000), (ended.beta, 9000)):
        assert estimate_for(member).variation_margin.result.amount == due
        exposure = read_exposure()
        assert exposure.estimate(member.code, exposure.tonight).variation_margin.result.amount == due
        assert "correction_due" in [each.code for each in leaving.obstacles(member)]
    assert "-9,000.00" in words(signed_in(make_user(ended.alfa)).get("/")).replace("−", "-")
    ended.clock.run_to("2025-04-08 16:00")
    assert ledger.margin_balance(ended.alfa) == 321000 - 9000
    assert estimate_for(ended.alfa).variation_margin.result.amount == 0
    assert "correction_due" not in [each.code for each in leaving.obstacles(ended.alfa)]


def test_a_difference_that_cannot_be_paid_is_a_debt_even_with_no_series_left(ended):
    Series.objects.filter(pk=ended.series.pk).update(listed_on=date(2025, 5, 5))
    correct_final_price("405")
    ended.clock.run_to("2025-04-08 16:00")
    assert (debts.debt_of(ended.alfa), debts.claims_of(ended.beta)) == (179000, 179000)
    assert_verifies()


def test_what_cannot_be_corrected_is_refused(ended):
    for series, price, why in ((ended.series.code, 501, "has not executed"), ("ENDING", 505, "already")):
        with pytest.raises(Refusal, match=why):
            prepare(executed.FINAL_PRICE, executed.terms_for(series, Decimal(price)))
    Member.objects.filter(code="BETA").update(status="left")
    for attempt in (lambda: correct_final_price("500"), lambda: void("T1"), reopen):
        with pytest.raises(Refusal, match="BETA"):
            attempt()


def test_a_corrected_final_price_frees_no_margin_among_the_causes(ended):
    correct_final_price("504")
    ended.clock.run_to("2025-04-08 11:00")
    ended.trade("ALFA", "BETA", 1, "500")
    ended.clock.run_to("2025-04-08 16:00")
    found = signed_in(make_user(ended.alfa)).get("/api/v1/certificates/2025-04-08/causes/").json()
    amounts = {cause["kind"]: cause["amount"] for cause in found["causes"]}
    assert amounts == {"prices": "-5000.00", "trades": "-20000.00"}
