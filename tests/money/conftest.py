import pytest

from tests.support.market import make_series
from tests.support.paperwork import Firm
from tests.support.scenes import scene


@scene
def _alfa(exchange_clock):
    make_series()
    firm = Firm()
    firm.account = firm.add_account()
    exchange_clock.set("2025-04-07 16:00")
    return firm


@pytest.fixture
def alfa(db, exchange_clock):
    """A bank with 3,000,000 of margin and a verified account, as the window opens on Monday."""
    return _alfa(exchange_clock)


@pytest.fixture
def broker(alfa):
    firm = Firm("DLTA", kind="non_bank")
    firm.accounts = [firm.add_account(), firm.add_account(use="clients")]
    return firm
