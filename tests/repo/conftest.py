import pytest

from tests.repo.support import Market


@pytest.fixture
def market(db, exchange_clock):
    exchange_clock.set("2025-04-07 11:00")
    return Market()
