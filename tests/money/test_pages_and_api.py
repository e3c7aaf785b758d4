import csv
import io
from datetime import date
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from django.urls import reverse
from pypdf import PdfReader

from clearing.transfers import credits, payment_files
from clearing.transfers.models import PaymentFile, TransferOrder
from core.admin import admin_url, list_url
from core.roles import Role
from members.banking import standing_orders
from members.models import Member
from tests.support.factories import api_client, make_user
from tests.support.paperwork import Firm, fresh


def words_of(response):
    return " ".join(
        " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages).split()
    )


def test_the_form_shows_the_excess_the_window_and_the_clause(alfa, client, exchange_clock):
    client.force_login(alfa.operator)
    assert "until 18:00" in client.get(reverse("transfers:new")).text

    exchange_clock.set("2025-04-11 18:30")
    page = client.post(reverse("transfers:new"), {"amount": "3 000 000,01", "destination": "bank"}).text
    assert "Next: 14 Apr 2025, 16:00" in page
    assert "excess margin of 3,000,000.00\xa0₸. (CR 20.2)" in page
    assert not TransferOrder.objects.exists()


def test_the_pdf_has_the_amount_in_words(alfa, client):
    order = alfa.transfer("2000000.05")
    client.force_login(alfa.operator)

    english = words_of(client.get(order.url("_pdf")))
    assert all(
        part in english for part in ("Two million tenge 05 tiyn", alfa.account.iban, alfa.first.username)
    )
    assert "Два миллиона тенге 05 тиын" in words_of(
        client.get(order.url("_pdf"), headers={"Accept-Language": "ru"})
    )


def test_each_request_opens_to_its_member_and_staff_and_to_no_other_member(alfa, broker, client):
    shares = [(broker.accounts[0], None)]
    papers = {
        "transfers": broker.draft("5", destination="rub"),
        "credit-orders": broker.prepare(credits, amount=Decimal(5), source="usd", traded_on=date(2025, 4, 7)),
        "standing-orders": broker.prepare(standing_orders, valid_from=date(2025, 4, 8), shares=shares),
    }
    for user, status in ((broker.first, 200), (alfa.first, 404)):
        client.force_login(user)
        for route, paper in papers.items():
            api = [f"/api/v1/{route}/{paper.pk}/{more}" for more in ("", "history/")]
            for url in [*map(paper.url, ("", "_sign", "_cancel", "_pdf")), *api]:
                assert client.get(url).status_code == status, url
    for route, paper in papers.items():
        assert client.get(f"/api/v1/{route}/").json()["count"] == 0
        assert api_client(alfa.first).post(f"/api/v1/{route}/{paper.pk}/sign/").status_code == 404
    client.force_login(make_user(None, Role.AUDITOR))
    for paper in [*papers.values(), alfa.account]:
        assert paper.number in client.get(list_url(type(paper), q=paper.number)).text
        assert (
            client.get(admin_url(paper)).status_code == client.get(admin_url(paper, "pdf")).status_code == 200
        )


def test_a_viewer_changes_nothing(alfa, client):
    viewer, order = make_user(alfa.member, Role.VIEWER), alfa.draft("1")
    client.force_login(viewer)

    for url in (reverse("transfers:new"), order.url("_sign"), order.url("_cancel"), "/api/v1/transfers/"):
        assert client.post(url).status_code == 403


def test_a_transfer_through_the_api(alfa):
    operator, signatory = api_client(alfa.operator), api_client(alfa.first)
    terms = operator.get("/api/v1/transfers/terms/").json()
    assert (terms["excess"], terms["window_is_open"], terms["barred"]) == ("3000000.00", True, None)

    made = operator.post("/api/v1/transfers/", {"key": "1", "amount": "10.50"}).json()
    assert [(part["iban"], part["amount"]) for part in made["payouts"]] == [(alfa.account.iban, "10.50")]
    assert operator.post("/api/v1/transfers/", {"key": "1", "amount": "11"}).status_code == 409
    assert operator.post(f"/api/v1/transfers/{made['id']}/sign/").status_code == 403
    signed = signatory.post(f"/api/v1/transfers/{made['id']}/sign/").json()
    assert (signed["state"], signed["pay_on"]) == ("accepted", "2025-04-08")
    refused = operator.post("/api/v1/transfers/", {"key": "2", "amount": "3000000"})
    assert (refused.status_code, refused.json()["clause"]) == (422, "CR 20.2")


@pytest.mark.parametrize(
    "body", [{"amount": "1e999"}, {"key": "\0"}, {"destination": "moon"}, {"amount": None}]
)
def test_bad_input_is_a_400(alfa, body):
    response = api_client(alfa.operator).post("/api/v1/transfers/", {"key": "1", "amount": "1", **body})

    assert (response.status_code, list(response.json()["fields"])) == (400, list(body))


def test_the_payment_file(alfa, client, exchange_clock):
    Member.objects.update(name="=Alfa <&> \x01")
    order = alfa.transfer("1234.56")
    alfa.transfer("0.44")
    Firm("BETA").transfer("9", destination="eur")
    exchange_clock.run_to("2025-04-08 09:10")
    file = PaymentFile.objects.get()
    client.force_login(make_user())
    url = reverse("admin:payment_file", args=[file.pk])

    document = ElementTree.fromstring(client.get(url).content)

    def texts(path):
        return [found.text for found in document.iterfind(f".//{path}", {"": payment_files.PAIN_001})]

    assert (texts("InstdAmt"), texts("GrpHdr/CtrlSum")) == (["1234.56", "0.44"], ["1235.00"])
    assert (texts("CdtrAcct/Id/IBAN")[0], texts("Cdtr/Nm")[0]) == (alfa.account.iban, "=Alfa <&>  ")
    rows = list(csv.DictReader(io.StringIO(client.get(url, {"as": "csv"}).content.decode("utf-8-sig"))))
    assert [(row["Amount"], row["Currency market"]) for row in rows] == [
        ("1234.56", ""),
        ("0.44", ""),
        ("9.00", "EUR"),
    ]
    assert rows[0]["Beneficiary"].startswith("'=")

    assert "1,244.00" in client.get(admin_url(file)).text
    client.post(admin_url(file, "mark_sent"))
    assert client.get("/api/v1/payment-files/").json()["results"][0]["state"] == "sent"
    assert api_client(alfa.first).get(f"/api/v1/payment-files/{file.pk}/download/").status_code == 403

    entries = {"payout": order.payouts.get().pk, "reason": "No such account"}
    review = client.post(admin_url(order, "record_return"), entries)
    assert fresh(order).state == "paid"
    client.post(admin_url(order, "record_return"), {**entries, "_reviewed": review.context["reviewed"]})
    assert fresh(order).state == "returned"
