import pytest

from tests.support.market import make_series, make_trader
from tests.support.scenes import scene


@scene
def _market(exchange_clock):
    series = make_series()
    make_trader("ALFA", clients=["C1"])
    make_trader("BETA")
    exchange_clock.set("2025-04-07 12:00")
    return series


@pytest.fixture
def market(db, exchange_clock):
    """ALFA, its client C1, and BETA, at noon on Monday 7 April 2025."""
    return _market(exchange_clock)
