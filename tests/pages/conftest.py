from decimal import Decimal
from types import SimpleNamespace

import pytest
from django.test import Client

from clearing import intake
from tests.support.clock import almaty
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader
from tests.support.scenes import scene

SERIES = "F_USDKZT2506"


def trade(trade_id, buyer, seller, quantity, price, at="2025-04-07 11:00"):
    intake.report_trade(trade_id, almaty(at), SERIES, buyer, seller, quantity, Decimal(price))


def signed_in(user):
    client = Client()
    client.force_login(user)
    return client


def words(response, status=200):
    assert response.status_code == status
    return response.content.decode().replace("\u00a0", " ")


@scene
def _traded(exchange_clock):
    make_series(SERIES)
    alfa, beta = make_trader("ALFA", "1400000", ["C1"]), make_trader("BETA", clients=["SECRET"])
    exchange_clock.run_to("2025-04-07 12:00")
    trade("T1", "BETA/SECRET", "ALFA", 150, "501", at="2025-04-07 10:30")
    trade("T2", "ALFA/C1", "BETA", 50, "501", at="2025-04-07 11:00")
    trade("T3", "BETA", "BETA/SECRET", 200, "503", at="2025-04-07 11:30")
    user = make_user(alfa)
    return SimpleNamespace(
        alfa=alfa,
        beta=beta,
        user=user,
        member=signed_in(user),
        staff=signed_in(make_user()),
        clock=exchange_clock,
    )


@pytest.fixture
def traded(db, exchange_clock):
    """Monday noon. The day will settle at 502, and leave ALFA 100 short with 1,300,000 of margin."""
    return _traded(exchange_clock)


@scene
def _cleared(exchange_clock):
    traded = _traded(exchange_clock)
    exchange_clock.run_to("2025-04-07 16:00")
    return traded


@pytest.fixture
def cleared(db, exchange_clock):
    return _cleared(exchange_clock)
