import csv
from datetime import date
from decimal import Decimal
from itertools import pairwise

import pytest
from django.urls import reverse

from clearing.market.live import market_on
from clearing.risk import backtests
from clearing.risk.models import BackTest, PastPrice
from core.files.source import Source
from core.loads.kinds import find_kind
from core.models import Decision
from core.refusals import Refusal
from kase_portal.demo.parts.risk import RATES
from tests.risk.conftest import clear_and_go_to, load_rates, trade
from tests.support.approving import approve_waiting
from tests.support.factories import api_client, make_decision, make_user


def test_the_rates_of_2015_against_a_margin_of_four_per_cent(market):
    load_rates()
    test = backtests.run_backtest(market.series["USD"], "USDKZT")
    rates = [float(row["usdkzt"]) for row in csv.DictReader(RATES.read_text().splitlines())]
    moves = [abs(after / before - 1) for before, after in pairwise(rates)]
    assert (test.move_count, test.beaten) == (183, sum(move > 0.04 for move in moves))
    assert (test.price_limit_pct, test.beaten_if_accepted) == (Decimal("6.71"), 1)


def test_own_prices_meet_the_rate_that_was_held(market, exchange_clock):
    for day, price in [("08", "500"), ("09", "520"), ("10", "540.81")]:
        trade("USD", "ALFA", "BETA", 1, price)
        clear_and_go_to(exchange_clock, f"2025-04-{day} 12:00")
    test = backtests.run_backtest(market.series["USD"])
    assert [(move.loss, move.rate) for move in backtests.moves_of(test)] == [(20000, 20000), (20810, 20800)]
    assert (test.beaten, test.state) == (1, "counted")
    assert api_client(make_user()).get(f"/api/v1/back-tests/{test.pk}/").json()["proposal"] is None
    with pytest.raises(Refusal, match="at least two days"):
        backtests.run_backtest(market.series["USD"], since=date(2025, 4, 9))


def test_staff_accept_a_proposal_once(market, client):
    load_rates()
    client.force_login(make_user(None, "risk"))
    asked = {"series": market.series["USD"].pk, "history": "USDKZT"}
    assert "35.50" in client.post(reverse("admin:risk_backtest_run"), asked, follow=True).text
    test = BackTest.objects.get()
    url = reverse("admin:risk_backtest_accept", args=[test.pk])
    assert "67,100.00" in client.get(url).text
    asked = client.post(url, {"decision": make_decision().pk, "valid_from": "2025-04-08"}, follow=True)
    assert "6.71% of the price" in asked.text and BackTest.objects.get().state == "proposed"
    approve_waiting()
    assert [market_on(date(2025, 4, day))["USD"].margin_rate for day in (7, 8)] == [20_000, 67_100]
    with pytest.raises(Refusal, match="no open proposal"):
        backtests.accept(test, make_decision())
    for model in ("backtest", "pastprice"):
        assert "Load price history" in client.get(reverse(f"admin:risk_{model}_changelist")).text


def test_only_the_committee_accepts_a_lower_limit(market):
    load_rates()
    api = api_client(make_user(None, "risk"))
    calm = {"series": "IDX", "history": "USDKZT", "until": "2015-08-19"}
    test, other = (api.post("/api/v1/back-tests/", calm).json() for _ in range(2))
    url = f"/api/v1/back-tests/{test['id']}/accept/"
    assert api.post(url, {"decision": make_decision().pk}).json()["code"] == "limit_not_raised"
    assert api.post(url, {"decision": 10**15}).json()["code"] == "unknown_decision"
    asked = api.post(url, {"decision": make_decision(Decision.Body.COMMITTEE).pk}).json()
    assert asked["state"] == "proposed"
    assert (
        api_client(make_user(None, "risk"))
        .post(f"/api/v1/approvals/{asked['approval']}/approve/")
        .status_code
        == 200
    )
    assert api.get(f"/api/v1/back-tests/{test['id']}/").json()["state"] == "accepted"
    assert market_on(date(2025, 4, 7))["IDX"].morning.limit == Decimal(test["price_limit"]) < 100
    assert api.post(f"/api/v1/back-tests/{other['id']}/decline/").json()["state"] == "declined"


def test_a_history_is_loaded_whole_and_corrected_by_a_later_file(market):
    load_rates(b"date,usdkzt\n2015-08-19,188.38\n2015-08-20,225.26\n")
    load_rates("Дата;Код;Курс\n20.08.2015;usdkzt;255,26\n".encode("cp1251"))
    load_rates(b"date,usdkzt\n2015-08-21,252.47\n2015-08-24,0\n")
    assert [row.price for row in PastPrice.objects.all()] == [Decimal("255.26"), Decimal("188.38")]
    load_rates(b"date,usdkzt\n2015-08-21,25247\n")
    with pytest.raises(Refusal, match="Check the history"):
        backtests.run_backtest(market.series["USD"], "USDKZT")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"date,price\n2015-08-20,1\n", "Row 2: Name the history"),
        (b"date,usdkzt\n2015-08-20,1\n2015-08-20,2\n", "Row 3: An earlier row"),
        (b"date,usdkzt\n2090-08-20,1\n", "has not come yet"),
        (b"date,gold\n2015-08-20,1\n", "No prices were found"),
    ],
)
def test_a_faulty_history_is_refused_with_its_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        list(find_kind("price-history").listing(Source(content)))
