from datetime import date, timedelta
from decimal import Decimal

import pytest

from clearing.limits import decisions, selectors, shifting
from clearing.limits.models import LimitDecision, Review, Shift
from clearing.limits.rule_settings import WAIT_2016
from clearing.models import ContractTerms, SeriesResult
from clearing.session.run import run_session
from core import clock, texts, timetable
from core.models import Decision
from core.refusals import Refusal
from members.models import Notice
from tests.support.factories import make_decision


def shifts():
    return [
        (f"{shift.at.astimezone(clock.ALMATY):%H:%M}", str(shift.bounds.upper))
        for shift in selectors.shifts_on(clock.today())
    ]


def test_orders_that_come_late_give_the_shifts_of_the_live_feed(floor):
    floor.run_to("14:00")
    floor.bid("515", "12:00", "12:16")
    floor.bid("510", "10:10", "10:24")
    floor.bid("510", "11:00", "11:16")

    floor.run_to("14:00:10")

    assert shifts() == [("11:15", "515.00"), ("12:15", "516.25")]


def test_the_wait_starts_at_the_open_and_again_after_each_shift(floor):
    floor.bid("520", "09:30")

    floor.run_to("12:00")

    assert shifts() == [("10:15", "515.00"), ("10:30", "516.25"), ("10:45", "516.56")]
    assert not Review.objects.exists()


def test_a_review_made_twice_shifts_and_tells_once(floor):
    floor.shift()

    assert shifting.review(clock.today()) == []
    assert Notice.objects.filter(kind="limit_shift").count() == 2


def test_after_downtime_the_shift_comes_before_the_session(floor):
    floor.bid("510")
    floor.clock.set("2025-04-07 17:00")

    timetable.run_due()

    assert SeriesResult.objects.get().applied_margin_rate == 25_000


def test_a_session_that_overtakes_the_timetable_still_sees_the_shift(floor):
    floor.clock.set("2025-04-07 12:00")
    floor.bid("510", "11:00")

    run_session(clock.today())

    assert SeriesResult.objects.get().day_upper == 515


def test_the_rule_and_its_figures_are_those_of_the_day(floor):
    tomorrow = clock.today() + timedelta(days=1)
    terms = {"guarantee": 2_000_000, "maintenance_pct": 75, "limit_rule": 2010}
    ContractTerms.objects.create(contract_type=floor.series.contract_type, valid_from=tomorrow, **terms)
    WAIT_2016.change(5, clock.today())
    floor.trade(1)
    floor.shift()
    assert shifts() == [("10:05", "515.00")]

    floor.clock.run_to(f"{tomorrow} 10:00")
    floor.bid("510")
    floor.run_to("10:31")

    assert shifts() == [("10:30", "512.50")]
    assert floor.refusal() == "trading_halted"


def test_each_member_is_told_what_changed_and_only_its_own_room(floor):
    floor.trade(10)
    floor.shift()

    body = texts.show(Notice.objects.get(kind="limit_shift", member=floor.alfa).body)

    for words in ("10:15", "490.00 – 515.00", "25,000.00", "490.00 – 510.00", "750,000.00"):
        assert words in body
    assert "BETA" not in body


@pytest.mark.parametrize(
    ("body", "figures", "code"),
    [
        ("council", {"price_limit": Decimal(20)}, "wrong_body"),
        ("board", {"price_limit": Decimal(9)}, "limit_not_raised"),
        ("board", {}, "nothing_decided"),
        ("board", {"price_limit": Decimal("20.005")}, "invalid"),
        ("board", {"price_limit": Decimal(20), "price_limit_pct": Decimal(5)}, "invalid"),
        ("committee", {"price_limit": Decimal(0)}, "invalid"),
        ("committee", {"price_limit": Decimal("1e20")}, "invalid"),
        ("committee", {"margin_rate": Decimal(1), "valid_from": date(2025, 4, 4)}, "bad_start"),
        ("committee", {"margin_rate": Decimal(1), "valid_from": date.max}, "bad_start"),
    ],
)
def test_a_bad_decision_changes_nothing(floor, body, figures, code):
    with pytest.raises(Refusal) as refused:
        decisions.change_limits(floor.series, make_decision(Decision.Body(body)), **figures)

    assert refused.value.code == code
    assert not LimitDecision.objects.exists() and not Shift.objects.exists()
    assert floor.series.terms.get().price_limit == 10
