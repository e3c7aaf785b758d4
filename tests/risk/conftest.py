from datetime import date
from decimal import Decimal
from importlib import import_module
from itertools import count
from types import SimpleNamespace

import pytest
from django.apps import apps

from clearing import intake
from clearing.market import listing
from clearing.session.run import run_session
from core import clock, queueing, timetable
from core.files.source import Source
from core.loads.services import load_now
from kase_portal.demo.parts.risk import RATES
from members import ledger
from tests.support.market import make_trader, make_type
from tests.support.scenes import scene

_ids = count(1)


def trade(series, buyer, seller, quantity, price):
    intake.report_trade(f"T{next(_ids)}", clock.now(), series, buyer, seller, quantity, Decimal(price))


def clear_and_go_to(exchange_clock, moment):
    """Runs today's session alone, which is quicker than the whole timetable."""
    exchange_clock.set(f"{clock.today()} 15:30")
    run_session(clock.today())
    exchange_clock.set(moment)


def load_rates(content=None):
    return load_now("price-history", Source(content or RATES.read_bytes(), "rates.csv"))


@scene
def _market(exchange_clock):
    timetable.start()
    dollar = make_type(underlying="currency")
    index = make_type("KASE", "0.1", "5", "1000000", "80", underlying="index")
    series = {
        code: listing.list_series(
            code, kind, execution_date=date(2025, month, 16), starting_price=Decimal(price), **limit
        )
        for code, kind, month, price, limit in [
            ("USD", dollar, 6, 500, {"price_limit_pct": Decimal(2)}),
            ("FAR", dollar, 9, 520, {"price_limit_pct": Decimal(2)}),
            ("IDX", index, 6, 5000, {"price_limit": Decimal(100)}),
        ]
    }
    ledger.move("r", "reserve", "", ledger.correspondent(), ledger.reserve_fund(), Decimal(8_000_000))
    margins = {"ALFA": "90000000", "BETA": "90000000", "YOTA": "2500000", "ZETA": "3000000"}
    members = {code.lower(): make_trader(code, margin) for code, margin in margins.items()}
    exchange_clock.set("2025-04-07 11:00")
    return SimpleNamespace(series=series, **members)


@pytest.fixture
def market(db, exchange_clock):
    """Monday 11:00. A point of USD and FAR is worth 1,000, and they have a 2% limit; IDX has a fixed one."""
    with queueing.suspended():
        market = _market(exchange_clock)
        # A test that flushes the tables takes the migration's rows with it.
        import_module("clearing.risk.migrations.0002_real_shocks").add_shocks(apps, None)
        yield market
