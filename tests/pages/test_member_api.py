from clearing.models import TradingAccount
from tests.pages.test_member_pages import make_invoice
from tests.support.factories import api_client, make_user


def get(market, path):
    response = api_client(market.user).get(f"/api/v1/{path}")
    assert response.status_code == 200, response.content
    return response.json()


def test_the_overview_answers_as_the_first_page_does(cleared, exchange_details):
    overview = get(cleared, "overview/")
    assert (overview["top_up"], overview["top_up_due_at"]) == ("700000.00", "2025-04-08T10:00:00+05:00")
    assert "700000.00" in [duty["amount"] for duty in overview["duties"]]
    assert overview["balances"]["margin"] == "1300000.00"
    assert overview["payment_details"]["iban"] == "KZ91990KZT0000000001"


def test_positions_and_a_clients_workings(cleared):
    account = TradingAccount.objects.get(code="ALFA/C1").pk
    assert get(cleared, "positions/") == [
        {"series": "F_USDKZT2506", "carried": -100, "traded": 0, "net": -100}
    ]
    assert [row["code"] for row in get(cleared, "accounts/")["results"]] == ["ALFA", "ALFA/C1"]
    assert get(cleared, f"accounts/{account}/positions/") == [{"series": "F_USDKZT2506", "position": 50}]
    explained = get(cleared, f"certificates/2025-04-07/accounts/{account}/")
    assert explained["initial_margin"] == "1000000.00"
    assert explained["workings"]["initial_margin"]["result"] == "1,000,000.00\u00a0₸"


def test_lists_are_paged_and_filtered(cleared):
    page = get(cleared, "days/2025-04-07/trades/?page_size=1&page=2")
    assert (page["count"], [row["trade_id"] for row in page["results"]]) == (2, ["T2"])
    assert get(cleared, "certificates/")["count"] == 1
    assert get(cleared, "certificates/?first_day=2025-04-08")["count"] == 0
    assert get(cleared, "certificates/2025-04-07/positions/?account=ALFA/C1")["count"] == 1
    assert [row["amount"] for row in get(cleared, "statement/")["results"]] == ["-100000.00", "1400000.00"]
    assert get(cleared, "statement/totals/")["money_out"] == "100000.00"


def test_notices_and_invoices(traded):
    make_invoice(traded.alfa)
    assert get(traded, "invoices/?state=unpaid")["results"][0]["lines"][0]["amount"] == "1234.50"
    notice = get(traded, "notices/?kind=invoice&is_read=false")["results"][0]
    assert api_client(traded.user).post(f"/api/v1/notices/{notice['id']}/read/").json()["is_read"]
    assert get(traded, "notices/?kind=invoice&is_read=false")["count"] == 0


def test_staff_have_no_members_api(traded):
    for path in ("overview/", "positions/", "statement/", "days/2025-04-07/trades/", "certificates/"):
        assert api_client(make_user()).get(f"/api/v1/{path}").status_code == 403
