"""Late facts that meet each other. `shock` runs as test_late_facts.py describes."""

from datetime import date
from decimal import Decimal as D

from django.db import connection
from django.test.utils import CaptureQueriesContext

from clearing.defaults import guarantee_calls, penalties
from clearing.defaults.models import Arrear
from clearing.money import margin_calls, payments
from core import calendar_changes, clock
from core.admin import admin_url
from core.reckoning import Scope, reckon
from members import ledger
from members.approvals import services as approvals
from tests.defaults.test_late_facts import by_hand, declare, fined, fund
from tests.support.books import assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import deposit


def queries_of_a_reckoning():
    with CaptureQueriesContext(connection) as queries:
        reckon(Scope.MONEY)
    return len(queries)


def test_money_that_came_in_time_cancels_a_penalty_though_the_contribution_is_full(shock, exchange_clock):
    alfa, beta = shock.alfa, shock.beta
    exchange_clock.run_to("2025-04-21 10:30")
    by_hand(ledger.margin_account(alfa), fund(alfa), 2_000_000)
    deposit(alfa, 2_000_000, "USDKZT")
    deposit(beta, 2_000_000, "USDKZT")
    exchange_clock.run_to("2025-04-21 12:30")
    assert [(shock.status(each.code), fined(each)) for each in (alfa, beta)] == [("active", 6000)] * 2

    payments.receive("lost", alfa, D(1_500_000), "guarantee", received_at=almaty("2025-04-17 11:00"))
    assert (fined(alfa), fined(beta)) == (1500, 6000)

    # The reserve's 1,000,000, and half of what was drawn from the two.
    shock.pay(3_000_000, arrived="2025-04-11 11:00")
    assert (fined(alfa), fined(beta), guarantee_calls.guarantee_due(beta)) == (0, 3000, 0)
    assert_verifies()


def test_a_call_that_a_session_replaces_is_not_due_earlier_than_was_told(shock, exchange_clock):
    calendar_changes.override(date(2025, 4, 8), False, "Mourning")
    calendar_changes.override(date(2025, 4, 9), False, "Mourning")
    exchange_clock.run_to("2025-04-10 08:00")
    declare("2025-04-07 16:00", "2025-04-10 08:00")
    exchange_clock.run_to("2025-04-10 09:00")
    declare("2025-04-10 08:00", "2025-04-10 09:00")
    assert margin_calls.open_call(shock.zeta).deadline == almaty("2025-04-14 10:00")

    exchange_clock.run_to("2025-04-11 16:00")
    assert (shock.status(), margin_calls.open_call(shock.zeta).deadline) == (
        "active",
        almaty("2025-04-14 10:00"),
    )
    exchange_clock.run_to("2025-04-14 10:01")
    assert (shock.status(), penalties.running_total(shock.zeta)) == ("insolvent", 8000)


def test_both_people_see_when_a_payment_went_back_and_which_accounts_pay(shock, client):
    payment = payments.receive(
        "p", shock.zeta, D(9_000_000), "margin", received_at=almaty("2025-04-07 15:40")
    )
    address = f"/admin/clearing/payment/{payment.pk}/do/take_back/"
    client.force_login(make_user())
    assert "Owed for payments taken back" in client.get(address).text

    client.post(address, {"reason": "Storno", "taken_at": "2025-04-07 15:47"})

    assert "15:47" in client.get(admin_url(approvals.pending().get())).text


def test_a_reckoning_asks_no_more_for_each_member_that_has_ever_owed(shock):
    shock.pay(10_000_000)
    with_one = queries_of_a_reckoning()
    for member in (shock.alfa, shock.beta):
        Arrear.objects.create(member=member, day=clock.today(), amount=1, remaining=0, due_at=clock.now())

    assert queries_of_a_reckoning() == with_one <= 24
