import pytest

from core.roles import Role
from tests.support.factories import api_client, make_user
from tests.support.market import make_series
from tests.support.paperwork import Firm


@pytest.fixture
def alfa(db, exchange_clock):
    make_series()
    exchange_clock.set("2025-04-07 11:00")
    return Firm()


@pytest.fixture
def clearing(db):
    return api_client(make_user(None, Role.CLEARING))


@pytest.fixture
def membership(db):
    return api_client(make_user(None, Role.MEMBERSHIP))
