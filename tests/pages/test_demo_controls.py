from datetime import date, time

import pytest

from clearing.models import Certificate, Series, Trade
from clearing.money import margin_calls
from core import clock
from core.models import DemoClock
from kase_portal.demo import trading
from kase_portal.demo.parts import market
from tests.pages.conftest import words
from tests.support.market import make_series


@pytest.fixture
def demo(traded, settings):
    settings.DEMO = True
    return traded


def test_only_the_demo_has_the_controls(traded):
    assert "Next event" not in words(traded.member.get("/"))
    assert traded.member.post("/demo/", {"step": "session"}).status_code == 404


def test_a_visitor_runs_the_session_and_pays_the_top_up(demo, client):
    client.post("/demo/", {"step": "session"})
    assert not DemoClock.objects.exists()
    moved = demo.member.post("/demo/", {"step": "session", "next": "//example.com/"})
    assert (moved.url, Certificate.objects.count(), DemoClock.objects.count()) == ("/", 2, 1)
    demo.clock.set("2025-04-07 15:31")
    assert "Pay the top-up" in words(demo.member.get("/"))
    demo.member.post("/demo/", {"step": "pay"})
    assert margin_calls.open_call(demo.alfa) is None


def test_the_market_goes_on_past_an_execution_day(traded):
    make_series("F_USDKZT2504", execution_date=clock.today())
    traded.clock.set("2025-04-07 14:45")
    market.afternoon(clock.today())
    traded.clock.run_to("2025-04-07 16:00")
    live = Series.objects.filter(state="live").values_list("code", flat=True)
    assert list(live) == ["F_USDKZT2506", "F_USDKZT2509"]
    count = Trade.objects.count()
    assert count > 3
    trading.trade(date(2025, 4, 7), time(15), time(15, 20))
    assert Trade.objects.count() == count
