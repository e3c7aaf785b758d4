from decimal import Decimal
from itertools import count
from types import SimpleNamespace

import pytest

from clearing import intake
from core import clock
from tests.support.market import make_series, make_trader
from tests.support.scenes import scene


@scene
def _opened(exchange_clock):
    series = make_series()
    alfa, beta = make_trader("ALFA", "300000", clients=["C1"]), make_trader("BETA", "1000000")
    exchange_clock.run_to("2025-04-07 11:00")
    return series, alfa, beta


@pytest.fixture
def market(db, exchange_clock):
    """A series at 500 whose point is worth 1,000 and whose margin rate is 20,000, on Monday at 11:00."""
    series, alfa, beta = _opened(exchange_clock)
    ids = count(1)

    def trade(buyer, seller, quantity, price, code=series.code):
        intake.report_trade(f"T{next(ids)}", clock.now(), code, buyer, seller, quantity, Decimal(price))

    return SimpleNamespace(series=series, alfa=alfa, beta=beta, trade=trade, clock=exchange_clock)
