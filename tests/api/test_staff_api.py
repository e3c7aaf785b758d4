from datetime import date
from decimal import Decimal
from uuid import uuid4

from rest_framework.test import APIClient

from clearing.admission import leaving
from clearing.models import Certificate
from clearing.session.run import run_session
from core.models import Decision
from core.roles import Role
from members.banking import accounts
from tests.support.books import assert_books_hold
from tests.support.factories import api_client, make_decision, make_user
from tests.support.paperwork import BIN, Firm, details, fresh, trade

STAFF = "/api/v1/staff"
PUBLIC = "/api/v1/public/applications/"


def application(**changes):
    officers = {"head_position": "Chair", "head_name": "Head", "accountant_name": "Accountant"}
    firm = {"name": "New Bank", "kind": "bank", "bin": BIN, "email": "new@example.com"}
    return {"key": str(uuid4()), "contract_types": ["USDKZT"], "undertakes": True} | firm | officers | changes


def test_a_firm_applies_in_public_is_admitted_and_pays(alfa, membership, clearing):
    visitor, body = APIClient(), application()
    assert visitor.get("/api/v1/public/contract-types/").json()["results"][0]["guarantee"] == "2000000.00"
    token = visitor.post(PUBLIC, body).json()["token"]
    assert visitor.post(PUBLIC, body).json()["token"] == token
    assert visitor.get(f"{PUBLIC}{token}/pdf/", headers={"Accept": "application/pdf"}).content[:4] == b"%PDF"

    minute = {"body": "board", "decided_on": "2025-04-07", "minute_number": "7", "subject": "Admission"}
    decision = membership.post(f"{STAFF}/decisions/", minute).json()
    assert membership.post(f"{STAFF}/decisions/", minute).json() == decision
    (waiting,) = membership.get(f"{STAFF}/applications/?state=submitted").json()["results"]
    admit = f"{STAFF}/applications/{waiting['id']}/admit/", {"decision": decision["id"], "code": "NEWB"}
    assert clearing.post(*admit).status_code == api_client(alfa.first).post(*admit).status_code == 403
    assert membership.post(*admit).json()["member"] == "NEWB"

    payment = {"member": "NEWB", "amount": "2100000.00", "purpose": "guarantee", "reference": "77"}
    first = clearing.post(f"{STAFF}/payments/", payment).json()
    assert clearing.post(f"{STAFF}/payments/", payment).json() == first
    assert clearing.post(f"{STAFF}/payments/", payment | {"amount": "1.00"}).status_code == 409
    assert clearing.get(f"{STAFF}/payments/?member=NEWB").json()["results"] == [first]
    followed = visitor.get(f"{PUBLIC}{token}/").json()
    assert (followed["state"], followed["trading_code"]) == ("trading", "NEWB")
    assert set(followed["history"][0]) == {"at", "summary"}
    assert_books_hold()


def test_a_public_application_needs_the_undertakings_and_can_be_refused(alfa, membership):
    visitor = APIClient()
    assert set(visitor.post(PUBLIC, application(undertakes=False)).json()["fields"]) == {"undertakes"}
    assert visitor.get(PUBLIC).status_code == 405
    token = visitor.post(PUBLIC, application()).json()["token"]
    refuse = (
        f"{STAFF}/applications/{membership.get(f'{STAFF}/applications/').json()['results'][0]['id']}/refuse/"
    )

    council = membership.post(refuse, {"decision": make_decision(Decision.Body.COUNCIL).pk, "reason": "No"})
    assert (council.status_code, council.json()["clause"]) == (422, "CR 3.3")
    membership.post(refuse, {"decision": make_decision().pk, "reason": "No licence"})
    assert visitor.get(f"{PUBLIC}{token}/").json()["reason"] == "No licence"
    assert visitor.post(f"{PUBLIC}{token}/cancel/").status_code == 422


def test_staff_suspend_a_member_and_decide_its_departure(alfa, membership):
    board = {"decision": make_decision().pk, "reason": "Licence"}
    made = membership.post(
        f"{STAFF}/suspensions/", board | {"member": "ALFA", "starts_on": "2025-04-07"}
    ).json()
    assert (
        membership.post(f"{STAFF}/suspensions/{made['id']}/lift/", board).json()["lifted_on"] == "2025-04-07"
    )

    alfa.add_account()
    departure = alfa.hand_in(leaving)
    council = {"decision": make_decision(Decision.Body.COUNCIL).pk}
    decided = membership.post(f"{STAFF}/departures/{departure.pk}/decide/", council).json()
    assert (decided["state"], len(decided["refunds"]), alfa.member.status) == ("decided", 2, "left")


def test_bank_details_need_two_of_the_staff(alfa):
    account = alfa.hand_in(accounts, **details())
    maker, checker = (api_client(make_user(None, Role.CLEARING, Role.MEMBERSHIP)) for _ in range(2))
    check = {"key": "k", "how_checked": "By telephone"}
    approval = maker.post(f"{STAFF}/bank-accounts/{account.pk}/propose/", check).json()

    assert maker.post(f"/api/v1/approvals/{approval['id']}/approve/").status_code == 403
    checker.post(f"/api/v1/approvals/{approval['id']}/approve/")
    assert fresh(account).state == "active"


def test_a_payout_comes_back_once(alfa, clearing, exchange_clock):
    alfa.add_account()
    exchange_clock.run_to("2025-04-07 16:30")
    order, unwanted = alfa.transfer("1000000"), alfa.transfer("1500000")
    refused = clearing.post(f"{STAFF}/transfers/{unwanted.pk}/refuse/", {"reason": "Asked by telephone"})
    assert refused.json()["state"] == "refused"
    exchange_clock.run_to("2025-04-08 11:00")
    assert alfa.margin == Decimal(2_000_000)

    url, body = (
        f"{STAFF}/transfers/{order.pk}/came-back/",
        {"payout": f"{order.number}-1", "reason": "Closed"},
    )
    assert clearing.post(url, body | {"payout": "TR-9"}).status_code == 400
    assert clearing.post(url, body).json()["payouts"][0]["returned_at"]
    assert clearing.post(url, body).json()["code"] == "not_returnable"
    assert alfa.margin == Decimal(3_000_000)


def test_a_session_gives_what_its_preview_showed(alfa, clearing, membership):
    Firm("BETA")
    trade("ALFA", "BETA", 3, "501")
    session = f"{STAFF}/sessions/2025-04-07"
    assert clearing.get(f"{STAFF}/sessions/next/").json()["day"] == "2025-04-07"

    preview = clearing.get(f"{session}/preview/").json()
    assert preview["prices"][0]["price"] == "501.00"
    assert not Certificate.objects.exists()
    assert clearing.get(f"{session}/results/").status_code == 404
    assert membership.post(f"{session}/run/").status_code == 403
    assert clearing.post(f"{STAFF}/sessions/2025-04-03/run/").status_code == 422
    assert clearing.post(f"{session}/run/").json()["state"] == "requested"

    run_session(date(2025, 4, 7))
    assert membership.get(f"{session}/").json()["state"] == "completed"
    assert membership.get(f"{session}/results/").json() == preview
    assert api_client(alfa.operator).get(f"{session}/results/").status_code == 403
