import pytest

from tests.repo.support import Market
from tests.support.scenes import scene


@scene
def _market(exchange_clock):
    exchange_clock.set("2025-04-07 11:00")
    return Market()


@pytest.fixture
def market(db, exchange_clock):
    return _market(exchange_clock)
