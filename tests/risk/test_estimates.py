from dataclasses import replace
from datetime import date
from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing import intake
from clearing.market import listing
from clearing.models import SpreadRate
from clearing.risk.call_prices import call_prices
from clearing.risk.estimates import estimate_for
from clearing.risk.what_if import AddedTrade, MovedPrice, suppose
from clearing.session.run import preview_session, run_session
from core import clock
from tests.risk.conftest import clear_and_go_to, trade
from tests.support.factories import api_client, make_user

MONDAY, TUESDAY = date(2025, 4, 7), date(2025, 4, 8)


def estimated(estimate):
    workings = [estimate.variation_margin, estimate.balance, estimate.top_up]
    return [
        *(each.result.amount for each in workings),
        estimate.required.initial,
        estimate.required.maintenance,
    ]


def certified(row):
    return [
        row.variation_margin,
        row.margin - row.debt,
        row.top_up,
        row.initial_margin,
        row.maintenance_margin,
    ]


def test_the_estimate_is_what_the_session_then_gives(market, exchange_clock):
    SpreadRate.objects.create(first=market.series["USD"], second=market.series["FAR"], rate=3000)
    terms = {"execution_date": TUESDAY, "starting_price": Decimal(499), "price_limit": Decimal(10)}
    listing.list_series("LAST", market.series["USD"].contract_type, **terms)
    trade("USD", "ALFA", "ZETA", 150, "500.10")
    trade("FAR", "ZETA", "BETA", 30, "520")
    trade("IDX", "YOTA", "ALFA", 70, "5000")
    trade("LAST", "YOTA", "BETA", 9, "499")
    clear_and_go_to(exchange_clock, "2025-04-08 11:00")
    trade("USD", "BETA", "ZETA", 7, "509.33")
    trade("USD", "ALFA", "YOTA", 11, "508.01")
    intake.place_order("O1", clock.now(), "BETA", "IDX", "sell", 1, Decimal("4950.5"))
    intake.supply_price(TUESDAY, "FAR", "theoretical", Decimal("523.45"))
    intake.supply_price(TUESDAY, "LAST", "final", Decimal("503.07"))
    exchange_clock.set("2025-04-08 15:00")
    members = [market.alfa, market.beta, market.yota, market.zeta]
    with CaptureQueriesContext(connection) as queries:
        before = [estimate_for(member) for member in members]
    clear_and_go_to(exchange_clock, "2025-04-08 16:00")

    assert [estimated(each) for each in before] == [
        certified(m.certificates.get(day=TUESDAY)) for m in members
    ]
    assert [each.is_called for each in before] == [False, False, False, True]
    assert not any('clearing_trade"' in query["sql"] for query in queries)


def test_a_what_if_is_what_the_same_real_trades_give_debt_included(market):
    trade("USD", "ALFA", "ZETA", 100, "480")
    added = [AddedTrade("USD", "buy", 60, Decimal("560")), AddedTrade("IDX", "sell", 5)]
    supposed = suppose(estimate_for(market.zeta), added)
    trade("USD", "ZETA", "BETA", 60, "560")
    trade("IDX", "BETA", "ZETA", 5, "5000")
    run_session(MONDAY)
    certificate = market.zeta.certificates.get()
    assert certificate.debt == 3_000_000
    assert estimated(supposed) == certified(certificate)


def test_the_session_calls_at_the_call_price_and_not_a_tick_sooner(market, exchange_clock):
    trade("USD", "YOTA", "ZETA", 100, "500")
    clear_and_go_to(exchange_clock, "2025-04-08 11:00")
    (short,), (long,) = (call_prices(estimate_for(member)) for member in (market.zeta, market.yota))

    def top_up(member, price):
        intake.supply_price(TUESDAY, "USD", "theoretical", price)
        return next(row.top_up for row in preview_session(TUESDAY).certificates if row.member == member)

    # At a fixed margin rate these would be 515.00 and 490.00.
    assert (short.above.result, long.below.result) == (Decimal("514.57"), Decimal("489.68"))
    assert short.below is None and long.above is None
    for member, price, sooner in [(market.zeta, short.above, "-0.01"), (market.yota, long.below, "0.01")]:
        assert top_up(member, price.result) == price.inputs[-1][1].amount > 0
        assert top_up(member, price.result + Decimal(sooner)) == 0


def test_a_member_that_would_be_called_sees_the_price_that_spares_it(market):
    trade("USD", "ALFA", "ZETA", 100, "500")
    called = suppose(estimate_for(market.zeta), moves=[MovedPrice("USD", percent=Decimal(4))])
    assert called.top_up.result.amount == 2_080_000 - 1_000_000
    assert call_prices(called)[0].below.result == Decimal("514.56")


def test_a_late_session_is_still_the_one_estimated(market, exchange_clock):
    trade("USD", "ALFA", "ZETA", 1, "503")
    exchange_clock.set("2025-04-08 12:00")
    assert estimate_for(market.zeta).tonight.day == MONDAY


def test_the_api(market, exchange_clock):
    trade("USD", "ALFA", "ZETA", 100, "500")
    clear_and_go_to(exchange_clock, "2025-04-08 11:00")
    api = api_client(make_user(market.zeta, "viewer"))
    now = api.get("/api/v1/estimate/").json()
    assert (now["initial_margin"]["value"], now["call_prices"][0]["above"]["value"]) == (
        "2000000.00",
        "514.57",
    )
    assert "ALFA" not in str(now)

    moved = api.post("/api/v1/what-if/", {"prices": [{"series": "USD", "price": "520"}]}).json()
    assert (moved["variation_margin"]["value"], moved["top_up"]["value"]) == ("-2000000.00", "1080000.00")

    typed = {"trades": [{"series": "USD", "side": "buy", "quantity": 40, "price": "501.5"}]}
    file = SimpleUploadedFile(
        "t.csv", "Серия;Направление;Кол-во;Цена\nusd;покупка;40;501,50\n".encode("cp1251")
    )
    uploaded = api.post("/api/v1/what-if/file/", {"file": file}, format="multipart").json()
    assert uploaded == api.post("/api/v1/what-if/", typed).json()
    assert uploaded["series"][0]["position"] == -60

    (day,) = api.get("/api/v1/margin-history/").json()
    assert (day["balance"], day["maintenance_margin"]) == ("3000000.00", "1500000.00")
    assert api_client(make_user()).get("/api/v1/estimate/").status_code == 403


def test_bad_what_ifs_are_refused_by_name(market):
    api = api_client(make_user(market.zeta))
    most = {"series": "USD", "side": "buy", "quantity": 10_000_000, "price": "1000000000"}
    for asked, code in [
        ({"trades": [most | {"series": "NONE"}]}, "series_not_live"),
        ({"trades": [most | {"price": "500.001"}]}, "off_tick"),
        ({"trades": [most, most]}, "bad_quantity"),
        ({"prices": [{"series": "USD"}]}, "bad_move"),
        ({"prices": [{"series": "USD", "percent": "-101"}]}, "bad_move"),
        ({"prices": [{"series": "USD", "price": "99999999999"}]}, "bad_price"),
        ({"prices": [{"series": "USD", "percent": "1"}] * 2}, "moved_twice"),
    ]:
        assert api.post("/api/v1/what-if/", asked).json()["code"] == code
    extreme = {"trades": [most], "prices": [{"series": "USD", "price": "-1000000000"}]}
    assert api.post("/api/v1/what-if/", extreme).json()["is_called"]
    empty = SimpleUploadedFile("t.csv", b"series,side,quantity\n")
    assert (
        api.post("/api/v1/what-if/file/", {"file": empty}, format="multipart").json()["code"] == "no_trades"
    )
    too_many = SimpleUploadedFile("t.csv", b"series,side,quantity\n" + b"USD,buy,1\n" * 10_001)
    assert api.post("/api/v1/what-if/file/", {"file": too_many}, format="multipart").status_code == 413


def test_the_pages(market, exchange_clock, client):
    client.force_login(make_user(market.zeta, "viewer"))
    assert "You have no positions" in client.get("/estimate/").text
    trade("USD", "ALFA", "ZETA", 100, "500")
    assert "Estimated top-up" in client.get("/").text
    clear_and_go_to(exchange_clock, "2025-04-07 16:00")
    page = client.get("/estimate/").text
    assert "514.57" in page and "Balance against margin" in page

    assert "1,080,000.00" in client.post("/what-if/", {"USD-percent": "4"}).text
    assert "3,000,000.00" in client.post("/what-if/", {"USD-quantity": "-50"}).text.split("Initial margin")[1]
    assert "Give the quantity" in client.post("/what-if/", {"USD-trade_price": "500"}).text
    file = SimpleUploadedFile("t.csv", b"series,side,quantity\nUSD,buy,1\n<b>,buy,1\n")
    assert "Row 3: &lt;B&gt; is not traded" in client.post("/what-if/", {"file": file}).text

    assert "Your open margin call" not in page
    exchange_clock.set("2025-04-08 11:00")
    trade("USD", "ALFA", "BETA", 1, "520")
    clear_and_go_to(exchange_clock, "2025-04-08 16:00")
    assert all(
        "Your open margin call of 1,080,000" in client.get(url).text for url in ("/estimate/", "/what-if/")
    )


def test_no_price_at_or_below_zero_is_offered(market):
    trade("USD", "ALFA", "ZETA", 100, "500")
    short = estimate_for(market.zeta)
    # At a price of zero, these 100 contracts gain 50,000,000.
    ways_out = [call_prices(replace(short, debt=Decimal(debt)))[0].below for debt in (40_000_000, 60_000_000)]
    assert ways_out[0].result > 0 and ways_out[1] is None
