import pytest

from clearing.models import CompleteDay, Trade
from core.roles import Role
from members.models import Member
from tests.support.factories import api_client, make_user

DEAL = {"time": "2025-04-07T10:30:00", "series": "F_USDKZT2506", "quantity": 10, "price": "501.25"}
TRADE = {"trade_id": "T/1", "buyer": "ALFA/C1", "seller": "BETA", **DEAL}
ORDER = {"order_id": "O1", "account": "ALFA", "side": "buy", **DEAL}


@pytest.fixture
def send(market):
    client = api_client(make_user(None, Role.TRADING_SYSTEM))

    def post(route, body):
        response = client.post(f"/api/v1/feed/{route}/", body)
        return response.status_code, response.json()

    return post


def test_a_trade_may_be_sent_again_but_not_changed(send):
    assert send("trades", TRADE) == (200, {"stored": 1, "known": 0})
    assert send("trades", {**TRADE, "time": "2025-04-07T05:30:00Z"}) == (200, {"stored": 0, "known": 1})
    status, body = send("trades", {**TRADE, "quantity": 11})
    assert (status, body["code"]) == (409, "conflict")


def test_a_batch_is_all_or_none(send):
    status, body = send("trades/batch", {"trades": [TRADE, {**TRADE, "trade_id": "2", "seller": "NOBODY"}]})
    assert (status, [(fault["row"], fault["column"]) for fault in body["faults"]]) == (422, [(2, "seller")])
    assert not Trade.objects.exists()
    assert send("trades/batch", {"trades": [TRADE, {**TRADE, "trade_id": "2"}]})[1]["stored"] == 2


def test_a_trade_is_cancelled_by_its_id(send):
    send("trades", TRADE)
    assert send("trades/cancel", {"trade_id": "T/1"}) == (200, {"trade_id": "T/1", "state": "cancelled"})
    assert send("trades/cancel", {"trade_id": "T/2"})[1]["code"] == "unknown_trade"


def test_an_order_is_placed_reduced_and_cancelled_with_retries(send):
    later = {"order_id": "O1", "time": "2025-04-07T11:00:00+05:00"}
    for _twice in range(2):
        assert send("orders", ORDER)[0] == 200
        assert send("orders/reduce", {**later, "remaining": 4})[1]["remaining"] == 4
        assert send("orders/cancel", later)[1]["ended_at"] == later["time"]
    assert send("orders/reduce", {**later, "remaining": 1})[1]["code"] == "order_not_standing"
    assert send("orders/batch", {"orders": [ORDER, {**ORDER, "order_id": "O2"}]})[1] == {
        "stored": 1,
        "known": 1,
    }


def test_prices_and_the_end_of_the_day(send):
    price = {"day": "2025-04-07", "series": "F_USDKZT2506", "kind": "theoretical", "price": "500.005"}
    assert send("prices", price) == (200, {**price, "price": "500.010000"})
    assert send("complete", {"day": "2025-04-07"})[0] == 200
    assert CompleteDay.objects.count() == 1


@pytest.mark.parametrize(
    "wrong",
    [
        {"time": "0001-01-01T00:00:00+14:00"},
        {"time": "9999-12-31T23:59:59"},
        {"time": "1900-01-01T00:00:00"},
        {"trade_id": "a\x00"},
        {"trade_id": "a\tb"},
        {"buyer": "\n\u2028x"},
        {"quantity": 10**30},
        {"price": "NaN"},
        {"price": "999999999999"},
    ],
)
def test_odd_values_are_refused(send, wrong):
    assert send("trades", {**TRADE, **wrong})[0] in (400, 422)


def test_a_member_cant_report(market):
    client = api_client(make_user(Member.objects.get(code="ALFA")))
    assert client.post("/api/v1/feed/trades/", TRADE).status_code == 403
