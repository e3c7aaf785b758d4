import csv
import io

import pytest
from python_calamine import CalamineWorkbook

from core.roles import Role
from tests.limits.conftest import SERIES
from tests.support.factories import api_client, make_user

ORDER = {"account": "ALFA", "series": SERIES, "side": "buy", "quantity": 50, "price": "500.00"}


@pytest.fixture
def trading_system(floor):
    return api_client(make_user(None, Role.TRADING_SYSTEM))


def check(client, **changes):
    return client.post("/api/v1/order-checks/", {**ORDER, **changes})


def test_a_refusal_names_the_limit_and_the_shortfall(trading_system):
    passed = {"accepted": True, "initial_margin": "1000000.00", "available": "1000000.00"}
    assert check(trading_system).json() == passed
    for changes, expected in [
        ({"quantity": 52}, ["position_limit", "1000000.00", "40000.00", "CR 9.3"]),
        ({"price": "510.07"}, ["upper_limit", "510.00", "0.07", "CR 7.3"]),
        ({"price": "-1"}, ["lower_limit", "490.00", "491.00", "CR 7.3"]),
    ]:
        response = check(trading_system, **changes)
        assert response.status_code == 422
        assert [response.json()[name] for name in ("limit", "allowed", "shortfall", "clause")] == expected


def test_bad_orders_get_a_clear_error(trading_system):
    for changes, code in [
        ({"account": "A\0"}, "invalid"),
        ({"quantity": 10**30}, "invalid"),
        ({"price": "NaN"}, "invalid"),
        ({"side": "hold"}, "invalid"),
        ({"price": "500.001"}, "off_tick"),
        ({"account": "ALFA'; --"}, "unknown_account"),
        ({"series": "%s"}, "series_not_live"),
    ]:
        assert check(trading_system, **changes).json()["code"] == code
    for body in ("null", "[]", "7"):
        response = trading_system.post("/api/v1/order-checks/", body, content_type="application/json")
        assert response.status_code == 400


def test_a_member_asks_only_about_itself(floor):
    alfa = api_client(make_user(floor.alfa))
    floor.trade(10)

    assert check(alfa, account="ALFA/C1", quantity=1).status_code == 200
    assert check(alfa, account="BETA").json()["code"] == "unknown_account"
    assert alfa.get("/api/v1/room/").json()["room"] == "800000.00"
    assert alfa.get("/api/v1/trading-parameters/").status_code == 403
    assert alfa.get("/api/v1/trading-parameters/members.csv").status_code == 403
    assert check(api_client(make_user(None, Role.DEPOSITORY))).status_code == 403


def test_the_mornings_parameters_by_api_and_file(floor, trading_system):
    floor.trade(10, "502")
    floor.shift()
    floor.clock.run_to("2025-04-08 09:30")

    found = trading_system.get("/api/v1/trading-parameters/").json()

    assert (found["day"], found["last_session"]) == ("2025-04-08", "2025-04-07")
    figures = ("settlement_price", "lower_limit", "upper_limit", "margin_rate")
    assert [found["series"][0][name] for name in figures] == ["502.00", "492.00", "512.00", "20000.00"]
    assert (found["members"][0]["margin"], found["members"][0]["room"]) == ("1000000.00", "800000.00")
    assert [(row["member"], row["position"]) for row in found["positions"]] == [("ALFA", 10), ("BETA", -10)]
    for table in ("series", "positions"):
        content = trading_system.get(f"/api/v1/trading-parameters/{table}.csv").content.decode("utf-8-sig")
        as_text = [{name: str(value) for name, value in row.items()} for row in found[table]]
        assert list(csv.DictReader(io.StringIO(content))) == [{"day": "2025-04-08", **row} for row in as_text]
    book = CalamineWorkbook.from_filelike(
        io.BytesIO(trading_system.get("/api/v1/trading-parameters/all.xlsx").content)
    )
    assert book.get_sheet_by_name("members").to_python()[1][1:6] == ["ALFA", "active", 1, "USDKZT", 1_000_000]
    assert trading_system.get("/api/v1/trading-parameters/all.pdf").json()["code"] == "unknown_file"


def test_a_series_market(floor, trading_system):
    floor.trade(10, "502")
    floor.shift()
    assert trading_system.get("/api/v1/market/").json()[0]["shifts"][0]["upper_limit"] == "515.00"
    floor.clock.run_to("2025-04-08 10:30")
    floor.trade(3, buyer="ALFA/C1", seller="BETA")

    found = trading_system.get(f"/api/v1/market/{SERIES}/").json()

    assert (found["open_positions"], found["today"]["volume"], found["today"]["shifts"]) == (13, 3, [])
    assert list(found["history"][0].values()) == ["2025-04-07", "502.00", "490.00", "515.00", 10, 10]
    for query, count in [("", 1), (f"day=2025-04-07&series={SERIES}", 1), ("day=2025-04-08", 0)]:
        assert trading_system.get(f"/api/v1/limit-shifts/?{query}").json()["count"] == count
    assert trading_system.get("/api/v1/limit-shifts/?day=soon").status_code == 400
    assert trading_system.get("/api/v1/market/A%00/").status_code == 404
