"""No one person gets money out, and a payment file never changes."""

import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from django.db import DatabaseError, transaction

from clearing.money import payments, returns
from clearing.statements import readers
from clearing.transfers import checks, credits, file_contents, paying, payment_files, receipts, releases
from clearing.transfers.models import PaymentFile, Receipt
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import audit, clock
from core.admin import admin_url
from core.files.source import Source
from core.loads.services import load_now
from members import invoices
from members.models import Invoice, Member
from tests.statements.files import Pay, camt
from tests.support.books import assert_books_hold
from tests.support.exchange import set_exchange_details
from tests.support.factories import api_client, make_user
from tests.support.paperwork import Firm, fresh, refusal_of

HUGE = Decimal(900_000_000_000)


def record(clerk, member, amount=HUGE):
    with audit.acting_as(clerk.username):
        return payments.receive_by_hand("BK-1", member, amount=Decimal(amount), purpose="margin")


@pytest.fixture
def file(alfa, exchange_clock):
    set_exchange_details()
    PURPOSE_CODE.change("290", clock.today())
    alfa.orders = [alfa.transfer(amount) for amount in ("100", "20")]
    exchange_clock.set("2025-04-08 09:30")
    return paying.pay_accepted(date(2025, 4, 8))


def test_recorded_money_stays_until_a_second_person_confirms_it(alfa, client):
    clerk, second = make_user(), make_user()
    record(clerk, alfa.member)
    receipt = Receipt.objects.get()
    assert alfa.margin == HUGE + 3_000_000
    for destination in ("bank", "usd"):
        assert refusal_of(alfa.draft, "3000000.01", destination=destination)[0] == "unconfirmed_money"
    assert alfa.draft("3000000").is_draft
    assert [each.code for each in checks.unmet_obligations(alfa.member)] == ["unconfirmed_money"]
    client.force_login(second)
    assert "900,000,000,000.00" in client.get("/admin/").text

    assert api_client(clerk).post(f"/api/v1/staff/receipts/{receipt.pk}/confirm/").status_code == 403
    client.post(admin_url(receipt, "confirm"))
    assert alfa.transfer(HUGE).state == "accepted"


def test_the_hold_follows_a_payment_that_is_moved_or_taken_back(alfa):
    beta = Firm("BETA")
    moved = returns.move(record(make_user(), alfa.member, 70), beta.member, "a").moved_to
    assert [receipts.unconfirmed(firm.member) for firm in (alfa, beta)] == [0, 70]
    returns.take_back(moved, "b")
    assert not receipts.waiting().exists()


def test_a_credit_or_a_return_on_one_persons_word_is_unconfirmed(alfa, file):
    order = alfa.hand_in(credits, amount=Decimal(5), source="usd", traded_on=date(2025, 4, 7))
    with audit.acting_as("clerk"):
        paying.mark_sent(file)
        paying.record_return(alfa.orders[0].payouts.get(), "No such account")
        credits.credit(order)
    assert receipts.unconfirmed(alfa.member) == 105


def test_who_loaded_the_statement_cannot_send_the_file_alone(file):
    clerk, second = make_user(), make_user()
    load_now("bank-statement", Source(camt(opening=119).encode()), clerk)
    first, other, url = api_client(clerk), api_client(second), f"/api/v1/payment-files/{file.pk}"
    assert first.post(f"{url}/release/", {"reason": "Money is on its way"}).json()["released_at"] is None
    assert first.post(f"{url}/release/", {"reason": "Again"}).status_code == 403
    assert (
        first.get(f"{url}/download/").json()["code"]
        == first.post(f"{url}/sent/").json()["code"]
        == "not_released"
    )

    assert other.get(f"{url}/cover/").json()["left"] == "-1.00"
    assert other.post(f"{url}/release/").json()["code"] == "not_covered"
    assert other.post(f"{url}/release/", {"reason": "Seen at the bank"}).json()["released_at"]
    assert first.get(f"{url}/download/").status_code == 200
    assert first.post(f"{url}/sent/").json()["state"] == "sent"


def test_a_forged_statement_gets_nothing_past_the_releaser(alfa, exchange_clock, client):
    set_exchange_details()
    PURPOSE_CODE.change("290", clock.today())
    clerk, second = make_user(), make_user()
    record(clerk, alfa.member)
    load_now("bank-statement", Source(camt(Pay(HUGE, bin="", iban=alfa.account.iban)).encode()), clerk)
    alfa.transfer(HUGE)
    exchange_clock.set("2025-04-08 09:30")
    file = paying.make_anew(paying.pay_accepted(date(2025, 4, 8)), "To shed the release")
    assert releases.release(file, clerk).released_at is None
    for name in (clerk.username, second.username, ""):
        with audit.acting_as(name):
            assert refusal_of(payment_files.response, file, "csv")[0] == "not_released"
            assert refusal_of(paying.mark_sent, file)[0] == "not_released"
    client.force_login(second)
    assert "recorded by hand for these members" in client.get(admin_url(file, "release")).text


def test_an_invoice_marked_as_paid_is_unconfirmed(alfa, client):
    line = invoices.Line("Fee", Decimal(500))
    invoice = invoices.issue("fee", alfa.member, Invoice.Kind.values[0], "Fee", [line], clock.now())
    client.force_login(make_user())
    client.post(admin_url(invoice, "pay"), {"amount": "500"})
    invoices.reduce(invoice, invoices.Line("Waived", Decimal(-500)), "Waived")
    assert alfa.margin == 3_000_500
    assert refusal_of(alfa.draft, "3000000.01")[0] == "unconfirmed_money"


def test_the_releaser_sees_the_cover(file, client):
    load_now("bank-statement", Source(camt(opening=120).encode()), make_user())
    client.force_login(make_user())
    assert "balance covers this file" in client.get(admin_url(file, "release")).text
    client.post(admin_url(file, "release"))
    assert "pain.001.001.09" in client.get(admin_url(file)).text


def test_a_file_with_no_purpose_code_is_made_anew(alfa, exchange_clock):
    set_exchange_details()
    alfa.transfer("1")
    exchange_clock.set("2025-04-08 09:30")
    file, user = paying.pay_accepted(date(2025, 4, 8)), make_user()
    assert refusal_of(releases.release, file, user)[0] == "details_missing"
    assert refusal_of(PURPOSE_CODE.change, "29", clock.today())[0] == "bad_setting"
    PURPOSE_CODE.change("290", clock.today())
    assert releases.release(paying.make_anew(file, "KNP"), user).released_at


def test_a_file_never_changes(file):
    def written():
        return [payment_files.response(file, name).content for name in ("xml", "xml09", "1c", "csv")]

    before = written()
    Member.objects.update(name="Renamed")
    PURPOSE_CODE.change("119", clock.today())
    assert written() == before
    with pytest.raises(DatabaseError), transaction.atomic():
        PaymentFile.objects.update(contents={})


def test_a_payout_leaves_an_unsent_file_only_by_a_new_file(alfa, file):
    first, second = (order.payouts.get() for order in alfa.orders)
    paying.record_return(first, "Wrong account")
    new = fresh(file).replacement
    assert [[item.amount for item in file_contents.of(each).items] for each in (fresh(file), new)] == [
        [100, 20],
        [20],
    ]
    assert (
        refusal_of(payment_files.response, file, "xml")[0]
        == refusal_of(paying.mark_sent, file)[0]
        == "file_replaced"
    )
    assert (alfa.margin, receipts.unconfirmed(alfa.member)) == (2_999_980, 0)

    payment_files.response(new, "xml")
    assert refusal_of(paying.record_return, second, "Wrong account")[0] == "file_unsent"
    body = {"reason": "Never sent", "without": [second.reference]}
    answer = api_client(make_user()).post(f"/api/v1/payment-files/{new.pk}/make-anew/", body)
    assert (answer.json()["state"], alfa.margin, receipts.unconfirmed(alfa.member)) == (
        "replaced",
        3_000_000,
        20,
    )
    assert_books_hold()


def test_a_statement_brings_back_no_payout_of_an_unsent_file(alfa, file):
    back = Pay(100, f"Возврат {alfa.orders[0].number}-1")
    load_now("bank-statement", Source(camt(back, day="2025-04-08").encode()))
    assert (alfa.margin, fresh(alfa.orders[0]).state) == (2_999_880, "paid")


def test_1c_orders_read_back(alfa, file):
    written = payment_files.response(file, "1c").content
    lines = readers.read(Source(written)).movements
    assert [(line.amount, line.iban) for line in lines] == [
        (-100, alfa.account.iban),
        (-20, alfa.account.iban),
    ]
    assert "КодНазначенияПлатежа=290\r\n" in written.decode()


@pytest.mark.parametrize(("name", "version"), [("xml", "03"), ("xml09", "09")])
def test_pain_001_against_its_schema(file, name, version):
    schema = Path(os.environ.get("ISO20022_SCHEMAS", "")) / f"pain.001.001.{version}.xsd"
    if not schema.exists():
        pytest.skip("ISO20022_SCHEMAS names no folder with the XSDs")
    etree = pytest.importorskip("lxml.etree")
    document = etree.fromstring(payment_files.response(file, name).content)
    etree.XMLSchema(file=str(schema)).assertValid(document)
    assert document.findtext(".//{*}Purp/{*}Prtry") == "290"
