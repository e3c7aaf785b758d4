import pytest

from core.roles import Role
from tests.support.factories import make_user
from tests.support.market import make_series
from tests.support.paperwork import Firm
from tests.support.scenes import scene


@scene
def _alfa(exchange_clock):
    make_series()
    exchange_clock.set("2025-04-07 11:00")
    return Firm(clients=["C1"])


@pytest.fixture
def alfa(db, exchange_clock):
    return _alfa(exchange_clock)


@pytest.fixture
def staff(db, client):
    client.force_login(make_user(None, Role.MEMBERSHIP))
    return client
