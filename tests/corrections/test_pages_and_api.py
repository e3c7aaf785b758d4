import io
import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from clearing.corrections import reopening, withdrawals
from clearing.models import Certificate, CertificateFile, Correction, Session, Trade
from clearing.session import doubts
from core import clock
from core.admin import admin_url
from core.roles import Role
from members.approvals.models import Approval
from tests.corrections.conftest import clear_again, clerk, correct, load_trades, reopen
from tests.pages.conftest import signed_in, words
from tests.support.factories import api_client, make_user

API = "/api/v1/staff/corrections"
DAY = "/certificates/2025-04-07"


@pytest.fixture
def slipped(market):
    market.trade("BETA", "BETA", 2, "500")
    market.load = load_trades("500", "5000")
    doubts.release(clock.today(), clerk("second"), doubts.doubts_on(clock.today()).fingerprint, "In haste")
    market.clock.run_to("2025-04-07 16:00")
    return market


def pdf_text(response):
    return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(response.content)).pages)


def test_a_replaced_certificate_stays_readable_and_is_marked(slipped):
    user = make_user(slipped.alfa)
    pages, api = signed_in(user), api_client(user)
    issued = api.get(f"/api/v1{DAY}.json").json()
    assert "REPLACED" not in pdf_text(pages.get(f"{DAY}.pdf"))
    reopen()
    assert "REPLACED" in words(pages.get(f"{DAY}/"))
    correct(withdrawals.WITHDRAWAL, withdrawals.terms_for(slipped.load))
    load_trades("500", "502", "504")
    clear_again()

    assert "Replaces certificate" in words(pages.get(f"{DAY}/"))
    assert "REPLACED" not in words(pages.get(f"{DAY}/")) + pdf_text(pages.get(f"{DAY}.pdf"))
    for part in ("/", "/accounts/", "/positions/"):
        assert "REPLACED" in words(pages.get(f"{DAY}{part}?revision=1"))
    assert "REPLACED" in pdf_text(pages.get(f"{DAY}.pdf?revision=1"))
    assert CertificateFile.objects.filter(format="pdf").count() == 3
    kept = json.loads(api.get(f"/api/v1{DAY}.json?revision=1").content)
    assert kept["replaced_at"] and kept | {"replaced_at": None} == issued
    assert pages.get(f"{DAY}/?revision=x").status_code == 404

    def numbers(query=""):
        return [row["number"] for row in api.get(f"/api/v1/certificates/{query}").json()["results"]]

    assert numbers() == ["20250407.2-ALFA"]
    assert numbers("?with_replaced=true") == ["20250407.2-ALFA", "20250407-ALFA"]
    assert "?revision=1" in words(pages.get("/certificates/"))
    staff = signed_in(clerk())
    assert "REPLACED" in words(staff.get(admin_url(Certificate.with_replaced.earliest("pk"))))
    assert "no longer hold" in words(staff.get(admin_url(Session.with_replaced.get(revision=1))))


def test_looking_at_a_waiting_correction_takes_no_lock(slipped):
    approval = reopening.REOPENING.prepare(clerk(), reopening.terms_for(clock.today()), "A slip")
    colleague = signed_in(clerk("second"))
    with CaptureQueriesContext(connection) as queries:
        assert "ALFA" in words(colleague.get(approval.get_absolute_url()))
    assert not [each for each in queries if "advisory" in each["sql"]]


def test_staff_go_from_the_record_to_the_change_to_a_colleagues_approval(slipped):
    first, second = signed_in(clerk()), signed_in(clerk("second"))

    def carry_out(start, page, **entries):
        assert page in words(first.get(start))
        entries["reason"] = "A slip"
        seen = first.post(page, entries)
        assert not Approval.objects.filter(state="pending")
        first.post(page, entries | {"_reviewed": seen.context["reviewed"]})
        approval = Approval.objects.get(state="pending")
        assert "ALFA" in words(seen) and "ALFA" in words(second.get(admin_url(approval)))
        assert second.post(admin_url(approval, "approve")).status_code == 302

    carry_out(admin_url(Session.objects.get()), "/admin/corrections/2025-04-07/reopen/")
    carry_out(admin_url(slipped.load), f"/admin/corrections/loads/{slipped.load.pk}/withdraw/")
    assert "was withdrawn" in words(first.get(admin_url(slipped.load)))
    load_trades("500")
    carry_out("/admin/session/", "/admin/corrections/2025-04-07/clear-again/")
    carry_out(admin_url(Trade.objects.get(pk="L0")), "/admin/corrections/void/", trade="L0")
    assert "Void trade L0" in words(first.get("/admin/clearing/correction/"))
    assert "A slip" in words(first.get(admin_url(Correction.objects.first())))


def test_a_program_prepares_and_a_colleague_approves(slipped):
    first, second = api_client(clerk()), api_client(clerk("second"))
    body = {"day": "2025-04-07", "reason": "A slip", "key": "k"}
    assert (
        api_client(make_user(None, Role.TRADING_SYSTEM)).post(f"{API}/reopen-day/", body).status_code == 403
    )
    for route, entries, code in [
        ("clear-again", {}, "not_reopened"),
        ("reopen-day", {"day": "2025-04-08"}, "not_cleared"),
        ("void-trade", {"trade_id": "nothing"}, "unknown_trade"),
        ("final-price", {"series": slipped.series.code, "price": "1"}, "not_executed"),
        ("withdraw-load", {"load": slipped.load.pk}, "day_cleared"),
    ]:
        assert first.post(f"{API}/{route}/", body | entries).json()["code"] == code
    prepared = first.post(f"{API}/void-trade/", body | {"trade_id": "L1"}).json()
    assert "BETA · Initial margin" in [fact["name"] for fact in prepared["facts"]]
    slipped.clock.set("2025-04-07 16:05")
    assert first.post(f"{API}/void-trade/", body | {"trade_id": "L1"}).json() == prepared
    assert first.post(f"/api/v1/approvals/{prepared['id']}/approve/").status_code == 403
    assert second.post(f"/api/v1/approvals/{prepared['id']}/approve/").status_code == 200
    assert [row["trade"] for row in first.get(f"{API}/").json()["results"]] == ["L1"]
