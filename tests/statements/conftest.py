import pytest

from tests.statements.files import ALFA
from tests.support.books import assert_books_hold
from tests.support.market import make_type
from tests.support.paperwork import Firm


@pytest.fixture
def firm(db, exchange_clock, exchange_details):
    exchange_clock.set("2025-03-20 16:30")
    make_type()
    firm = Firm(bin=ALFA)
    exchange_clock.set("2025-04-07 16:30")
    yield firm
    assert_books_hold()
