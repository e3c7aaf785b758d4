"""An invented exchange, for tests that pay into its account or out of it."""

import pytest

from core import clock
from core.dated_settings import SETTINGS
from kase_portal.demo.parts.exchange import DETAILS

__all__ = ["exchange_details"]

# The account of the sample statements.
IBAN = "KZ91990KZT0000000001"


def set_exchange_details():
    for key, value in (DETAILS | {"bank.iban": IBAN}).items():
        SETTINGS[key].change(value, clock.today())


@pytest.fixture
def exchange_details(db, exchange_clock):
    set_exchange_details()
