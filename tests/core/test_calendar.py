from datetime import date, time, timedelta

import pytest

from core import calendar, clock, deadlines
from core.models import DayOverride, ForceMajeure
from tests.support.clock import almaty

pytestmark = pytest.mark.django_db


def test_nauryz_and_its_moved_days_are_skipped():
    assert calendar.next_working_day(date(2025, 3, 20)) == date(2025, 3, 26)
    assert calendar.add_working_days(date(2025, 3, 26), -2) == date(2025, 3, 19)


def test_staff_can_close_a_working_weekend():
    sunday = date(2025, 1, 5)
    assert calendar.is_working_day(sunday)

    DayOverride.objects.create(day=sunday, is_working=False, reason="Closed")

    assert not calendar.is_working_day(sunday)


def test_almaty_moved_from_utc_6_to_utc_5():
    assert clock.at(date(2024, 2, 29), time(10)).utcoffset() == timedelta(hours=6)
    assert clock.at(date(2024, 3, 1), time(10)).utcoffset() == timedelta(hours=5)


def declare(began, ended=None):
    ForceMajeure.objects.create(ground="event", began_at=almaty(began), ended_at=ended and almaty(ended))


SET, DUE = almaty("2025-04-07 15:30"), almaty("2025-04-08 10:00")


def test_force_majeure_moves_a_deadline_by_the_time_it_took_from_it():
    declare("2025-04-01 00:00", "2025-04-02 00:00")
    declare("2025-04-07 14:30", "2025-04-07 16:30")
    declare("2025-04-08 09:00", "2025-04-08 11:00")
    declare("2025-04-08 10:00", "2025-04-08 12:00")
    declare("2025-04-09 00:00")

    assert deadlines.moved(DUE, SET) == almaty("2025-04-08 14:00")


def test_no_deadline_passes_while_force_majeure_lasts():
    declare("2025-04-08 09:00")

    assert not deadlines.has_passed(DUE, SET, almaty("2025-05-01 00:00"))
    assert deadlines.time_running(SET, almaty("2025-05-01 00:00")) == timedelta(hours=17, minutes=30)


def test_the_deadline_itself_is_on_time():
    assert not deadlines.has_passed(DUE, SET, DUE)
    assert deadlines.has_passed(DUE, SET, DUE + timedelta(seconds=1))
