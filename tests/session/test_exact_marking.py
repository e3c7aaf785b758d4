from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection

from clearing import intake
from clearing.models import PositionLine, Trade
from clearing.session.run import run_session
from core import clock
from tests.support.market import make_series, make_trader, make_type


@pytest.fixture
def thirds(db, exchange_clock):
    """A point is worth 33.33..., which no decimal holds."""
    make_series("ODD", make_type("ODD", tick="0.03", tick_value="1"), price="300", limit="30")
    make_trader("ALFA"), make_trader("BETA"), make_trader("GAMA")
    exchange_clock.run_to("2025-04-07 11:00")


def test_a_point_value_that_never_ends_still_gives_whole_tiyn(thirds):
    intake.report_trade("1", clock.now(), "ODD", "ALFA", "BETA", 10_000_000, Decimal("-899999999.97"))
    intake.report_trade("2", clock.now(), "ODD", "GAMA", "BETA", 10_000_000, Decimal("-899999000.01"))
    run_session(clock.today())

    margins = dict(PositionLine.objects.values_list("account__code", "variation_margin"))
    assert margins == {"ALFA": 16_666 * 10**7, "BETA": 0, "GAMA": -16_666 * 10**7}


@pytest.mark.parametrize("price", ["0", "-0.03", "3E+4", "300.0300000000"])
def test_a_trade_is_stored_as_it_was_reported(thirds, price):
    time = clock.now() - timedelta(microseconds=1)
    intake.report_trade("№ 7\\n", time, "ODD", "ALFA", "BETA", 3, Decimal(price))

    stored = Trade.objects.values_list("trade_id", "time", "day", "quantity", "price").get()
    assert stored == ("№ 7\\n", time, clock.today(), 3, Decimal(price))


def test_a_session_leaves_the_planner_as_it_found_it(thirds):
    run_session(clock.today())

    with connection.cursor() as cursor:
        cursor.execute("SELECT name FROM pg_settings WHERE name LIKE 'enable%' AND setting <> reset_val")
        assert cursor.fetchall() == []
