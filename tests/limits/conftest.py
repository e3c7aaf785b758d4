from decimal import Decimal
from itertools import count

import pytest

from clearing import intake
from clearing.limits.order_check import check_order
from core import clock
from core.refusals import Refusal
from tests.support.clock import almaty
from tests.support.market import make_series, make_trader
from tests.support.scenes import scene

SERIES = "F_USDKZT2506"
_ids = count(1)


class Floor:
    """One series at 500 +/- 10, and two members. A contract needs 20,000."""

    def __init__(self, exchange_clock):
        self.clock = exchange_clock
        self.series = make_series()
        self.alfa = make_trader("ALFA", "1000000", clients=["C1"])
        self.beta = make_trader("BETA", "7654321")
        self.run_to("10:00")

    def run_to(self, hour):
        self.clock.run_to(f"{clock.today()} {hour}")

    def trade(self, quantity, price="500", buyer="ALFA", seller="BETA"):
        intake.report_trade(f"T{next(_ids)}", clock.now(), SERIES, buyer, seller, quantity, Decimal(price))

    def bid(self, price, since=None, until=None):
        order_id, placed = f"O{next(_ids)}", almaty(f"{clock.today()} {since}") if since else clock.now()
        intake.place_order(order_id, placed, "BETA", SERIES, "buy", 1, Decimal(price))
        if until:
            intake.cancel_order(order_id, almaty(f"{clock.today()} {until}"))

    def shift(self):
        self.bid("510", "10:00", "10:20")
        self.run_to("10:20")

    def refusal(self, quantity=1, price="500", account="ALFA"):
        """Its code, or None if the order passes."""
        try:
            check_order(account, SERIES, "buy", quantity, Decimal(price))
        except Refusal as refusal:
            return refusal.code
        return None


_floor = scene(Floor)


@pytest.fixture
def floor(db, exchange_clock):
    return _floor(exchange_clock)
