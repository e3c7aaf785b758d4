from decimal import Decimal
from itertools import count
from types import SimpleNamespace

import pytest

from clearing import intake
from clearing.defaults.models import Default
from clearing.money import payments
from core import clock, queueing, timetable
from members import ledger
from members.models import Member
from tests.support.clock import almaty
from tests.support.market import make_series, make_trader
from tests.support.scenes import scene


class Shock(SimpleNamespace):
    keys = count(1)

    def status(self, code="ZETA"):
        return Member.objects.get(code=code).status

    def case(self):
        return Default.objects.get(member=self.zeta)

    def pay(self, amount, arrived=None):
        arrived = arrived and almaty(arrived)
        payments.receive(f"bank:{next(self.keys)}", self.zeta, Decimal(amount), "margin", received_at=arrived)


@scene
def _shock(exchange_clock):
    timetable.start()
    series = make_series()
    ledger.move("r", "reserve", "", ledger.correspondent(), ledger.reserve_fund(), Decimal(4_000_000))
    alfa, beta, zeta = make_trader("ALFA"), make_trader("BETA"), make_trader("ZETA", "2000000")
    exchange_clock.run_to("2025-04-07 11:00")
    # These average 500, where ZETA has lost 100 points on 100 contracts.
    trades = [
        ("ALFA", "ZETA", 75, 400),
        ("BETA", "ZETA", 25, 400),
        ("ALFA", "BETA", 50, 600),
        ("BETA", "ALFA", 50, 600),
    ]
    for number, (buyer, seller, quantity, price) in enumerate(trades):
        intake.report_trade(f"T{number}", clock.now(), series.code, buyer, seller, quantity, Decimal(price))
    exchange_clock.run_to("2025-04-07 16:00")
    return Shock(series=series, alfa=alfa, beta=beta, zeta=zeta)


@pytest.fixture
def shock(db, exchange_clock):
    """After Monday 7 April's session: ZETA owes 8,000,000, and must pay 10,000,000 by Tuesday 10:00."""
    with queueing.suspended():
        yield _shock(exchange_clock)
