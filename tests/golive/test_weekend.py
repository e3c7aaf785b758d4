"""The manual's weekend, and what an opening state goes on to meet."""

from decimal import Decimal

import pytest
from django.urls import reverse

from clearing import intake
from clearing.models import Certificate, MarginCall, SeriesResult
from clearing.statements import books, reconciliation
from clearing.statements.models import BankLine
from clearing.transfers.rule_settings import PURPOSE_CODE
from core import stage, timetable
from core.admin import admin_url
from core.models import Alert
from core.refusals import Refusal
from members import ledger
from members.models import Member
from repo import confirmations
from repo.market import prices
from repo.models import Deal, Instruction, Side
from repo.running import compensation
from repo.settlement import closing, instructions, reports
from tests.corrections.conftest import reopen
from tests.golive.folders import MORE, load, sample
from tests.golive.test_setting_up import CONTRACT, DETAILS, send
from tests.statements.files import Pay, camt
from tests.statements.test_money_in import load as load_statement
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_user

FRIDAY = ("2025-04-10", "2025-04-11")
AT_THE_BANK = Decimal("108600743.73")
BINS = {"M1": "991340010004", "M2": "991340020001", "M3": "991340030009"}


def margin(code):
    return ledger.margin_balance(Member.objects.get(code=code))


def test_from_an_empty_portal_to_mondays_session(db, exchange_clock, client, tmp_path):
    exchange_clock.set("2025-04-10 15:00")
    stage.begin_set_up()
    client.force_login(administrator := make_user(is_superuser=True))
    timetable.start()
    send(client, "exchange_details", DETAILS | {"purpose_code": "290"})
    setting_page = reverse("admin:approvals_change_setting", args=[PURPOSE_CODE.key])
    assert "is made at once" in client.get(setting_page).text and PURPOSE_CODE.current() == "290"
    # With a contract, the timetable has empty days to pass over.
    send(client, "first_contract", CONTRACT | {"execution_date": "2025-04-18", "starting_price": "476.48"})
    exchange_clock.run_to("2025-04-11 19:00")

    assert load(sample(exchange=FRIDAY, users=MORE["users"]), tmp_path, administrator).warnings == []
    results = SeriesResult.objects.all()
    assert {(each.source, each.days_without_trades) for each in results} == {("opening", 0)}
    assert "previous one stands" not in client.get(admin_url(results[0].session)).text
    with pytest.raises(Refusal, match="The old system cleared"):
        reopen()

    exchange_clock.run_to("2025-04-13 12:00")
    send(client, "go_live", {"understood": "on"})
    assert "is made at once" not in client.get(setting_page).text
    assert list(Alert.objects.filter(cleared_at=None)) == []
    assert {call.due_at for call in MarginCall.objects.all()} == {almaty("2025-04-14 10:00")}

    exchange_clock.run_to("2025-04-14 09:45")
    paid = [Pay(call.amount, bin=call.member.bin, time="09:30") for call in MarginCall.objects.all()]
    load_statement(camt(*paid, opening=AT_THE_BANK, day="2025-04-14"))
    assert reconciliation.reconcile().items == []
    exchange_clock.run_to("2025-04-14 13:00")
    intake.report_trade("T1", almaty("2025-04-14 13:00"), "F_U1", "M4", "M5", 1, Decimal("477.48"))
    exchange_clock.run_to("2025-04-14 16:00")
    # M1 and its client are short 310 contracts, and the price has risen by 1,000 tenge on each.
    monday = Certificate.objects.get(member__code="M1", day="2025-04-14")
    assert (monday.variation_margin, monday.margin) == (-310_000, 5_279_856 - 310_000)
    assert set(Member.objects.values_list("status", flat=True)) == {"active"}
    assert_books_hold()
    assert_verifies()


def test_a_statement_of_the_opening_day_books_only_what_came_after_the_session(db, exchange_clock, tmp_path):
    exchange_clock.set("2025-04-10 19:00")
    load(sample(), tmp_path)
    held = [
        Pay(100, bin=BINS["M1"], time="09:30"),
        Pay(200, "For nothing", bin="", time="11:00"),
        Pay(-50, bin=BINS["M2"], time="09:00"),
        Pay(400, bin=BINS["M3"]),
    ]
    before = {code: margin(code) for code in BINS}
    later = Pay(7, bin=BINS["M1"], time="17:00")
    load_statement(camt(*held, later, opening=AT_THE_BANK - 650, day="2025-04-10"))
    assert dict(BankLine.objects.exclude(state="matched").values_list("amount", "state")) == {7: "credited"}
    assert [margin(code) - was for code, was in before.items()] == [7, 0, 0]
    compared = reconciliation.reconcile()
    assert (books.suspense().balance, compared.difference, compared.items) == (0, 0, [])


def test_a_repo_that_was_open_is_revalued_compensated_and_closed(db, exchange_clock, tmp_path):
    def settle(deal, kind):
        reports.record(instructions.awaited(deal, kind), Instruction.State.SETTLED)
        return Deal.objects.get(pk=deal.pk)

    exchange_clock.set("2025-04-10 19:00")
    repos = MORE["repos"].replace("2025-04-01,2025-04-11", "2025-04-04,2025-04-14").replace("04-15", "04-11")
    load(sample(**MORE | {"repos": repos}), tmp_path)
    direct, automatic = Deal.objects.order_by("pk")
    exchange_clock.set("2025-04-11 00:00")
    timetable.start()
    exchange_clock.run_to("2025-04-11 11:00")
    prices.set_price(direct.security, Decimal(900))
    # The securities cover 810,000, and the seller holds 900,000 after the old system's compensation.
    assert compensation.demand(direct, Side.BUYER).amount == 90_000
    compensation.order_payment(direct, Side.SELLER)
    assert settle(direct, Instruction.Kind.COMPENSATION).held == -190_000

    # At 14.6%, 100,000 earns 320 in eight days, and 90,000 earns 108 in three.
    for deal, day, paid in ((automatic, 11, 450_540), (direct, 14, 1_004_000 - 190_000 - 428)):
        exchange_clock.run_to(f"2025-04-{day} 11:00")
        closing.declare_ready(deal, Side.BUYER)
        if deal.party(Side.SELLER).account.controller:
            confirmations.answer(deal.party(Side.SELLER), "closing", agree=True)
        else:
            closing.declare_ready(deal, Side.SELLER)
        closed = settle(deal, Instruction.Kind.CLOSING)
        assert (closed.state, closed.final_payment) == ("closed", paid)
    assert_verifies()
