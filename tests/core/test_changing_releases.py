"""A new calendar or a new default, as a release may bring them, leaves the past alone."""

from datetime import date, time
from unittest import mock

import pytest

from core import calendar, calendar_changes, clock, setting_defaults
from core.models import SeenDefault
from core.refusals import Refusal
from core.rule_settings import MORNING
from tests.support.market import make_series, make_trader
from tests.support.paperwork import trade

pytestmark = pytest.mark.django_db


def test_a_day_with_trades_stays_a_working_day(exchange_clock):
    make_series()
    make_trader("ALFA")
    make_trader("BETA")
    exchange_clock.set("2025-04-07 11:00")
    trade("ALFA", "BETA", 1)

    with pytest.raises(Refusal, match="stays a working day"):
        calendar_changes.override(clock.today(), False, "Mourning")
    with mock.patch.object(calendar, "is_national_working_day", return_value=False):
        assert [calendar.is_working_day(date(2025, 4, day)) for day in (7, 8)] == [True, False]


def test_a_new_default_applies_from_tomorrow(exchange_clock):
    SeenDefault.objects.update_or_create(key=MORNING.key, defaults={"value": "08:00:00"})

    setting_defaults.follow_the_release()

    assert [MORNING.on(date(2025, 4, day)) for day in (1, 7, 8)] == [time(8), time(8), time(9)]
