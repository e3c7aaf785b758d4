from datetime import date
from unittest import mock

import pytest

from core import clock, timetable
from core.models import Alert, DayOverride, JobRun
from core.rule_settings import END_OF_DAY, MORNING
from tests.support.clock import almaty

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def empty_timetable(exchange_clock):
    with mock.patch.dict(timetable.JOBS, clear=True):
        yield


def add_job(name, log, *, at=MORNING, lane="main", order=50, trouble=()):
    @timetable.daily(name, name, at=at, lane=lane, order=order)
    def work(day):
        if trouble:
            DayOverride.objects.create(day=date(2030, 1, 1), is_working=True, reason="Half done")
            raise trouble[0]
        log.append(f"{day:%d} {name}")

    timetable.start()


def test_downtime_is_caught_up_in_order_and_once(exchange_clock):
    log = []
    add_job("evening", log, at=END_OF_DAY)
    add_job("second", log, order=2)
    add_job("first", log, order=1)
    exchange_clock.set("2025-04-08 12:00")

    timetable.run_due()
    timetable.run_due()

    assert log == ["07 first", "07 second", "07 evening", "08 first", "08 second"]
    assert JobRun.objects.count() == 5


def test_work_waits_until_its_moment_has_passed_and_skips_days_off(exchange_clock):
    exchange_clock.set("2025-04-11 09:00")
    log = []
    add_job("job", log)

    assert timetable.run_due() == []
    exchange_clock.run_to("2025-04-14 09:01")

    assert log == ["11 job", "14 job"]


@pytest.mark.parametrize("error", [timetable.Wait("why", "No price."), RuntimeError("No price.")])
def test_a_stuck_job_is_undone_and_holds_back_only_its_lane(exchange_clock, error):
    log, trouble = [], [error]
    add_job("stuck", log, order=1, trouble=trouble)
    add_job("behind", log, order=2)
    add_job("apart", log, lane="other")
    exchange_clock.set("2025-04-07 10:00")

    timetable.run_due()

    assert log == ["07 apart"]
    assert not DayOverride.objects.exists()
    assert "No price." in str(Alert.objects.get(cleared_at=None))

    trouble.clear()
    timetable.run_due()

    assert log == ["07 apart", "07 stuck", "07 behind"]
    assert not Alert.objects.filter(cleared_at=None).exists()


def test_a_simulation_runs_each_deadline_with_the_clock_at_its_hour(exchange_clock):
    waiting, seen = [almaty("2025-04-07 11:07"), almaty("2025-04-12 03:00")], []

    @timetable.whenever("deadline", "Deadline", next_due=lambda: min(waiting, default=None), lane="main")
    def work(due_at):
        waiting.remove(due_at)
        seen.append(clock.now())

    exchange_clock.run_to("2025-05-01 00:00")

    assert seen == [almaty("2025-04-07 11:07"), almaty("2025-04-12 03:00")]


def test_two_jobs_with_one_name_are_an_error():
    add_job("twin", [])
    with pytest.raises(ValueError, match="Two jobs are named twin"):
        timetable.whenever("twin", "Twin", next_due=lambda: None, lane="other")(print)
    assert timetable.JOBS["twin"].lane == "main"
