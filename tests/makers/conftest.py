from decimal import Decimal
from itertools import count

import pytest

from clearing import intake
from clearing.makers import appointments
from clearing.makers.rule_settings import FEE
from core import clock
from core.refusals import Refusal
from tests.support.factories import make_decision
from tests.support.market import make_series, make_trader, make_type
from tests.support.scenes import scene

_ids = count(1)


class Pit:
    """Tuesday 29 April 2025. ALFA makes the market in the three-month dollar, and a contract's fee is 10."""

    def __init__(self, exchange_clock):
        self.clock = exchange_clock
        exchange_clock.set("2025-04-29 09:30")
        self.series = make_series(contract_type=make_type(underlying="currency"))
        self.alfa, self.beta = make_trader("ALFA", "90000000"), make_trader("BETA", "90000000")
        self.appointment = appointments.appoint(self.alfa, self.series, make_decision())
        FEE.change(Decimal(10), clock.today())

    def run_to(self, hour):
        self.clock.run_to(f"{clock.today()} {hour}")

    def order(self, side, price, quantity=100):
        order_id = f"O{next(_ids)}"
        intake.place_order(order_id, clock.now(), "ALFA", self.series.code, side, quantity, Decimal(price))
        return order_id

    def quote(self):
        return self.order("buy", "500"), self.order("sell", "500.50")

    def trade(self, quantity, price="500"):
        trade_id = f"T{next(_ids)}"
        intake.report_trade(trade_id, clock.now(), self.series.code, "ALFA", "BETA", quantity, Decimal(price))
        return trade_id

    def a_day_with_a_gap(self):
        """ALFA's bid is too small from 12:00 to 12:33, and the price moves by 6."""
        self.run_to("10:00")
        bid, _offer = self.quote()
        self.run_to("12:00")
        self.trade(40, "506")
        intake.reduce_order(bid, clock.now(), 60)
        self.run_to("12:33")
        self.order("buy", "500", 40)
        self.run_to("16:00")


def refusal(service, *args):
    with pytest.raises(Refusal) as caught:
        service(*args)
    return caught.value.code


@scene
def _pit(exchange_clock):
    return Pit(exchange_clock)


@pytest.fixture
def pit(db, exchange_clock):
    return _pit(exchange_clock)
