"""A backup made by any release restores, migrates, verifies, and goes on working."""

import json
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path

import pytest
from django.db import transaction
from django.test import Client

from clearing import exchange_details
from clearing.defaults import dues, guarantee_calls
from clearing.money import margin_calls
from clearing.transfers import file_contents, payment_files
from clearing.transfers.models import PaymentFile
from core import clock, queueing, stage, timetable
from kase_portal.runtime import database
from kase_portal.runtime.postgres import Postgres
from members.access import second_factor
from members.models import Member, User
from tests.access.helpers import code_of, program
from tests.release.pin import APP_KEY, PASSWORD, stored_figures
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.market import deposit
from tests.support.processes import run_command

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/books.dump"))


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def restored(request, tmp_path_factory, django_db_setup, django_db_blocker):
    folder = tmp_path_factory.mktemp("release") / "data"
    run_command("restore", request.param / "books.dump", "--data", folder)
    with Postgres(folder / "postgres").in_use() as server, django_db_blocker.unblock():
        report = run_command("verify", "--data", folder).stdout
        yield server, report, json.loads((request.param / "books.json").read_text())


@pytest.fixture
def books(restored):
    server, _report, books = restored
    with (
        database.connected_to(server.url("kase_portal")),
        transaction.atomic(),
        queueing.suspended(),
        clock.frozen(datetime.fromisoformat(books["taken_at"])),
    ):
        yield books
        transaction.set_rollback(True)


def test_the_command_migrates_and_verifies_it(restored):
    _server, report, _books = restored
    assert report.startswith("ok") and "FAIL" not in report


def test_its_figures_are_as_they_were(books):
    assert stored_figures() == books["figures"]
    beta, gama, zeta = (Member.objects.get(code=code) for code in ("BETA", "GAMA", "ZETA"))
    assert (margin_calls.top_up(gama), guarantee_calls.guarantee_due(beta)) == (700_000, 300_000)
    assert dues.owed_to_funds(zeta) == 1_200_000
    assert_verifies()


def test_it_is_live_and_keeps_the_account_that_it_showed(books):
    assert stage.is_live()
    assert exchange_details.are_set(clock.today())


def test_its_token_password_and_second_factor_work(books):
    assert program(books["token"]).get("/api/v1/certificates/").json()["results"]
    clerk = User.objects.get(username="clerk")
    assert clerk.check_password(PASSWORD)
    assert second_factor.accepts(clerk, code_of(APP_KEY, ahead=1))
    assert second_factor.accepts(clerk, books["recovery_code"])


def test_its_pages_open(books):
    client = Client()
    client.force_login(User.objects.get(username="alfa.operator"))
    for page in ("/", "/statement/", "/defaults/", "/certificates/2025-04-08/", "/repo/deals/1/"):
        assert client.get(page).status_code == 200, page


def test_its_market_goes_on(books):
    members = Member.objects.in_bulk(field_name="code")
    deposit(members["GAMA"], 700_000)
    deposit(members["GAMA"], 400_000, "USDKZT")
    deposit(members["BETA"], 300_000, "USDKZT")
    tuesday = clock.now() + timedelta(days=4, hours=-6)
    timetable.simulate_until(tuesday)
    with clock.frozen(tuesday):
        deposit(members["ZETA"], 3_200_000)
        assert set(Member.objects.exclude(code="ZETA").values_list("status", flat=True)) == {"active"}
        # From 9 April 10:00: 2,000,000 for 1 day, 300,000 for 6 days, and 1,200,000 for 14.
        assert sum(invoice.amount for invoice in members["ZETA"].invoices.all()) == Decimal(20_600)
        assert_books_hold()
        assert_verifies()


def test_its_payment_files_have_their_contents(books):
    files = list(PaymentFile.objects.all())
    assert files
    for file in files:
        as_if_new = file_contents.to_store(file.day, payment_files.payouts_of(file))
        assert file_contents.of(file) == file_contents.of(PaymentFile(contents=as_if_new))
