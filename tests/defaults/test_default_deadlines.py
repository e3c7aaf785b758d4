"""Deadlines, and all that may move them: late records, force majeure and our own downtime."""

import pytest

from clearing.defaults import insolvency, penalties
from clearing.defaults.approvals import UNDO_INSOLVENCY
from clearing.defaults.models import Default
from clearing.models import Certificate
from clearing.money import margin_calls
from core import timetable
from core.models import Alert, ForceMajeure
from core.refusals import Forbidden, Refusal
from members import invoices
from members.approvals import services as approvals
from members.models import Notice
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_user


def force_majeure(began, ended=None):
    return ForceMajeure.objects.create(
        ground="event", began_at=almaty(began), ended_at=ended and almaty(ended)
    )


def kinds(member):
    return list(Notice.objects.filter(member=member).order_by("pk").values_list("kind", flat=True))


def test_a_payment_at_ten_sharp_is_on_time(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 10:00")
    shock.pay(10_000_000)
    exchange_clock.run_to("2025-04-08 12:30")

    assert not Default.objects.exists()
    assert invoices.unpaid() == []


def test_each_party_is_told_at_each_step(shock, exchange_clock):
    exchange_clock.run_to("2025-04-09 16:00")

    steps = ["reminder", "insolvent", "reminder", "liquidating", "defaulted", "waterfall"]
    assert [kind for kind in kinds(shock.zeta) if kind in steps] == steps
    assert {"position_transferred", "forced_liquidation", "contribution_drawn", "claim_paid"} <= set(
        kinds(shock.alfa)
    )
    assert "ZETA" not in str(list(Notice.objects.filter(member=shock.alfa).values("subject", "body")))
    entries = dict(Certificate.objects.filter(day="2025-04-09").values_list("member__code", "entries"))
    assert {"tenge": "2000000.00"} in [entry["value"] for entry in entries["ALFA"]]
    assert {"tenge": "8000000.00"} in [entry["value"] for entry in entries["ZETA"]]


def test_two_people_undo_an_insolvency_whose_payment_was_recorded_late(shock, exchange_clock):
    first, second = make_user(), make_user()
    exchange_clock.run_to("2025-04-08 10:30")
    shock.pay(10_000_000, arrived="2025-04-08 09:58")
    approval = approvals.prepare(UNDO_INSOLVENCY, first, {"default": shock.case().pk}, "Statement came late")
    with pytest.raises(Forbidden):
        approvals.approve(approval, first)
    assert shock.status() == "insolvent"

    approvals.approve(approval, second)

    assert (shock.status(), shock.case().state, invoices.unpaid()) == ("active", "undone", [])


@pytest.mark.parametrize(("amount", "arrived"), [(10_000_000, "10:00:01"), (9_999_999, "09:00")])
def test_an_insolvency_stands_if_the_money_was_late_or_short(shock, exchange_clock, amount, arrived):
    exchange_clock.run_to("2025-04-08 10:30")
    shock.pay(amount, arrived=f"2025-04-08 {arrived}")

    with pytest.raises(Refusal, match="do not cover the call"):
        insolvency.undo(shock.case())


def test_an_insolvency_cannot_be_undone_once_liquidation_has_started(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 12:30")
    shock.pay(10_000_000, arrived="2025-04-08 09:58")

    with pytest.raises(Refusal, match="before liquidation starts"):
        insolvency.undo(shock.case())


def test_force_majeure_moves_both_checks_and_stops_the_penalty(shock, exchange_clock):
    force_majeure("2025-04-08 08:00", "2025-04-08 09:30")

    for hour, status, penalty in [
        ("11:30", "active", 0),
        ("13:30", "insolvent", 8000),
        ("13:31", "liquidating", 8000),
    ]:
        exchange_clock.run_to(f"2025-04-08 {hour}")
        assert (shock.status(), penalties.running_total(shock.zeta)) == (status, penalty)
    force_majeure("2025-04-08 14:00", "2025-04-10 14:00")
    exchange_clock.set("2025-04-11 11:00")
    assert penalties.running_total(shock.zeta) == 8000


def test_nobody_is_insolvent_while_force_majeure_lasts(shock, exchange_clock):
    force_majeure("2025-04-08 08:00")
    exchange_clock.run_to("2025-04-10 13:00")

    assert (shock.status(), penalties.running_total(shock.zeta)) == ("active", 0)


def test_force_majeure_recorded_afterwards_saves_the_member_at_noon(shock, exchange_clock):
    exchange_clock.run_to("2025-04-08 11:00")
    force_majeure("2025-04-08 05:00", "2025-04-08 09:00")
    exchange_clock.run_to("2025-04-08 12:30")

    assert (shock.status(), shock.case().state) == ("active", "undone")
    assert margin_calls.top_up(shock.zeta) == 10_000_000


def test_a_member_that_paid_during_three_days_of_downtime_comes_to_no_harm(shock, exchange_clock):
    exchange_clock.set("2025-04-11 08:59")
    timetable.run_due()
    assert Alert.objects.filter(key="defaults:downtime", cleared_at=None).exists()
    exchange_clock.run_to("2025-04-11 10:45")
    shock.pay(10_000_000, arrived="2025-04-08 09:30")
    exchange_clock.run_to("2025-04-11 16:00")

    assert (shock.status(), Default.objects.count(), invoices.unpaid()) == ("active", 0, [])
    assert Certificate.objects.filter(member=shock.zeta).count() == 5
    assert_books_hold()
    assert_verifies()


def test_downtime_only_delays_the_default_of_a_member_that_never_pays(shock, exchange_clock):
    exchange_clock.set("2025-04-11 08:59")
    timetable.run_due()

    for hour, status in [
        ("10:59", "active"),
        ("12:59", "insolvent"),
        ("13:00", "liquidating"),
        ("16:00", "defaulted"),
    ]:
        exchange_clock.run_to(f"2025-04-11 {hour}")
        assert shock.status() == status


@pytest.mark.parametrize(
    ("back", "check"),
    [
        ("08 11:55", "08 13:55"),
        ("08 12:20", "08 14:20"),
        ("08 14:00", "09 12:00"),
        ("11 11:00", "11 13:00"),
        ("12 11:00", "14 12:00"),
    ],
)
def test_an_insolvent_member_gets_time_to_trade_after_our_downtime(shock, exchange_clock, back, check):
    exchange_clock.run_to("2025-04-08 10:05")
    exchange_clock.set(f"2025-04-{back}")
    timetable.run_due()

    exchange_clock.run_to(f"2025-04-{check}")
    assert shock.status() == "insolvent"
    exchange_clock.run_to(f"2025-04-{check}:01")
    assert shock.status() == "liquidating"
