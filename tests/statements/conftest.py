import pytest

from tests.statements.files import ALFA
from tests.support.books import assert_books_hold
from tests.support.exchange import set_exchange_details
from tests.support.market import make_type
from tests.support.paperwork import Firm
from tests.support.scenes import scene


@scene
def _firm(exchange_clock):
    set_exchange_details()
    exchange_clock.set("2025-03-20 16:30")
    make_type()
    firm = Firm(bin=ALFA)
    exchange_clock.set("2025-04-07 16:30")
    return firm


@pytest.fixture
def firm(db, exchange_clock):
    yield _firm(exchange_clock)
    assert_books_hold()
