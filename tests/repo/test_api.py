import pytest

from core.roles import Role
from members.models import Client
from repo.models import Deal, DepositoryAccount, Offer
from repo.settlement import reports
from tests.support.factories import api_client, make_user

ROOT = "/api/v1/repo"
OFFER = {
    "key": "one",
    "account": "DEPO-ALFA",
    "side": "seller",
    "counterparty": "BETA",
    "security": "KZTO",
    "quantity": 150000,
    "coverage_pct": "-20",
    "closing_price": "653.65",
    "closing_date": "2025-04-21",
    "risk_level_pct": "5",
}


def test_a_deal_from_offer_to_close(market, exchange_clock):
    alfa, beta = api_client(market.user("ALFA")), api_client(market.user("BETA"))
    depository, feed = (
        api_client(make_user(None, Role.DEPOSITORY)),
        api_client(make_user(None, Role.TRADING_SYSTEM)),
    )

    def settle():
        (row,) = depository.get(f"{ROOT}/instructions/?state=awaiting").json()["results"]
        report = {"instruction": row["instruction"], "outcome": "settled"}
        assert [depository.post(f"{ROOT}/reports/", report).json()["is_new"] for _ in range(2)] == [
            True,
            False,
        ]
        return row["payer"], row["amount"]

    assert alfa.post(f"{ROOT}/offers/quote/", OFFER).json()["rate"] == "15.0597"
    offer = alfa.post(f"{ROOT}/offers/", OFFER).json()
    assert alfa.post(f"{ROOT}/offers/", OFFER).json()["id"] == offer["id"]
    assert alfa.post(f"{ROOT}/offers/", OFFER | {"closing_price": "654"}).status_code == 409
    deal = beta.post(f"{ROOT}/offers/{offer['id']}/accept/", {"account": "DEPO-BETA"}).json()
    url = f"{ROOT}/deals/{deal['id']}/"
    assert settle() == ("DEPO-BETA", "97484400.00")

    assert feed.post(f"{ROOT}/prices/", {"security": "KZ1C00000744", "price": "760"}).json() == {
        "is_new": True
    }
    assert "demand-compensation" in beta.get(url).json()["actions"]
    beta.post(f"{url}actions/", {"action": "demand-compensation"})
    alfa.post(f"{url}actions/", {"action": "pay-compensation"})
    assert settle() == ("DEPO-ALFA", "6284400.00")

    exchange_clock.set("2025-04-21 11:00")
    for side in (alfa, beta):
        assert side.post(f"{url}actions/", {"action": "ready"}).status_code == 200
    assert settle() == ("DEPO-ALFA", "91726799.36")
    closed = alfa.get(url)
    assert (closed.json()["state"], closed.json()["final_payment"]) == ("closed", "91726799.36")
    assert b"DEPO-BETA" not in closed.content
    assert alfa.get(f"{url}certificate/").content.startswith(b"%PDF")
    assert b"91726799.36" in depository.get(f"{ROOT}/instructions/file/").content
    assert alfa.get(f"{ROOT}/deals/?closing_from=2025-04-22").json()["count"] == 0


@pytest.mark.parametrize(
    "change",
    [
        {"quantity": 10**30},
        {"quantity": 10**10, "closing_price": "999999999"},
        {"coverage_pct": "-100"},
        {"closing_price": "0"},
        {"closing_price": "653.65001"},
        {"rate": "15"},
        {"closing_date": "9999-12-31"},
        {"closing_date": "2025-04-07"},
        {"risk_level_pct": "0"},
        {"security": "KZ\x00"},
        {"counterparty": "ALFA"},
        {"account": "DEPO-BETA"},
    ],
    ids=str,
)
def test_a_bad_offer_is_refused(market, change):
    response = api_client(market.user("ALFA")).post(f"{ROOT}/offers/", OFFER | change)

    assert response.status_code in (400, 422)
    assert not Offer.objects.exists()


def test_a_clients_deal_needs_its_papers(market):
    alfa = market.members["ALFA"]
    DepositoryAccount.objects.create(
        number="C", member=alfa, client=Client.objects.create(member=alfa, code="C1")
    )
    api, offer = api_client(market.user("ALFA")), OFFER | {"account": "C", "client_order": "7"}

    assert api.post(f"{ROOT}/offers/", offer).json()["clause"] == "RR 4-1"
    assert api.post(f"{ROOT}/offers/", offer | {"commission_agreement": "K-1"}).status_code == 201


def test_the_book_names_nobody(market):
    market.order("BETA", "lend", 3_000_000)
    alfa = api_client(market.user("ALFA"))
    order = {
        "account": "DEPO-ALFA",
        "instrument": "R_014",
        "rate": "15",
        "amount": "1000000",
        "security": "KZTO",
    }

    filled = alfa.post(f"{ROOT}/orders/", order | {"key": "a", "side": "borrow"}).json()
    resting = alfa.post(f"{ROOT}/orders/", order | {"key": "b", "side": "lend"}).json()

    assert (filled["state"], filled["deals"]) == ("filled", [Deal.objects.get().pk])
    level = {"rate": "15.0000", "amount": "3000000.00", "orders": 2, "own": "1000000.00"}
    assert alfa.get(f"{ROOT}/instruments/R_014/book/").json() == {"borrow": [], "lend": [level]}
    assert [(each["term"], each["rate"]) for each in alfa.get(f"{ROOT}/rates/").json()] == [(14, "15.0000")]
    assert alfa.post(f"{ROOT}/orders/{resting['id']}/cancel/").json()["state"] == "cancelled"
    assert alfa.get(f"{ROOT}/securities/").json()["results"][1]["valuation"]["price"] == "812.3700"


def test_nobody_reaches_what_is_not_theirs(market):
    reports.fail_due_leg(deal := market.direct(), "buyer")
    claim, order = deal.claims.get(), market.order("ALFA", "lend", 5)
    gama, viewer = api_client(market.user("GAMA")), api_client(market.user("ALFA", Role.VIEWER))
    rows = {
        "deals": deal,
        "offers": deal.offer,
        "claims": claim,
        "orders": order,
        "accounts": market.accounts["ALFA"],
    }
    receipt = (f"{ROOT}/claims/{claim.pk}/receipts/", {"key": "a", "amount": "1"})

    for name, row in rows.items():
        assert [api.get(f"{ROOT}/{name}/{row.pk}/").status_code for api in (viewer, gama)] == [200, 404]
    assert viewer.post(f"{ROOT}/offers/", OFFER).status_code == 403
    assert gama.get(f"{ROOT}/instructions/").status_code == 403
    assert gama.post(f"{ROOT}/prices/", {"security": "KZTO", "price": "1"}).status_code == 403
    assert api_client(market.user("BETA")).post(*receipt).status_code == 403
    assert api_client(market.user("ALFA")).post(*receipt).json()["outstanding"] == "97483.40"


def test_a_controller_sees_and_confirms_only_its_accounts(market):
    ours, theirs = api_client(market.control("ALFA")), api_client(market.control("GAMA"))
    deal = market.direct()
    (side,) = ours.get(f"{ROOT}/confirmations/").json()["results"]
    answer = (f"{ROOT}/confirmations/{side['id']}/answer/", {"matter": "opening", "agree": True})

    assert [each["matter"] for each in side["awaited"]] == ["opening"]
    assert theirs.get(f"{ROOT}/confirmations/").json()["count"] == 0
    assert theirs.post(*answer).status_code == 404
    assert not deal.instructions.exists()
    assert ours.post(*answer).json()["awaited"] == []
    assert deal.instructions.get().kind == "opening"


def test_nobody_agrees_to_a_proposal_that_was_swapped(market):
    url = f"{ROOT}/deals/{market.opened().pk}/actions/"
    alfa, beta = api_client(market.user("ALFA")), api_client(market.user("BETA"))
    assert alfa.post(url, {"action": "change-date"}).status_code == 400
    seen = alfa.post(url, {"action": "change-date", "closing_date": "2025-04-22"}).json()["revision"]
    alfa.post(url, {"action": "withdraw"})
    alfa.post(url, {"action": "change-date", "closing_date": "2025-12-22"})

    assert beta.post(url, {"action": "agree", "revision": seen}).status_code == 409
