from datetime import date
from decimal import Decimal as D

from django.db.models import Sum

from clearing import intake
from clearing.defaults.models import Cover
from clearing.limits import decisions
from clearing.market import listing
from clearing.market.live import market_on
from clearing.risk import stress_tests
from tests.risk.conftest import trade
from tests.support.factories import make_decision

MONDAY, TUESDAY = date(2025, 4, 7), date(2025, 4, 8)


def test_bounds_follow_the_price_of_a_session_that_ran_after_a_decision(market, exchange_clock):
    dollar = market.series["USD"].contract_type
    listing.list_series("LAST", dollar, execution_date=MONDAY, starting_price=D(499), price_limit=D(10))
    trade("IDX", "ALFA", "BETA", 1, "5090")
    exchange_clock.run_to("2025-04-08 10:30")
    decisions.change_limits(market.series["IDX"], make_decision(), margin_rate=D(50000))
    intake.supply_price(MONDAY, "LAST", "final", D(500))
    exchange_clock.run_to("2025-04-08 11:00")

    item = market_on(TUESDAY)["IDX"]
    assert (item.price, item.lower, item.upper, item.margin_rate) == (5090, 4990, 5190, 50000)


def test_the_stress_test_keeps_two_liquidation_days_apart(market, exchange_clock):
    """ZETA's waterfall is planned for the morning; YOTA would fail under the shock, and later."""
    trade("IDX", "ALFA", "ZETA", 100, "5000")
    trade("FAR", "BETA", "YOTA", 40, "520")
    exchange_clock.run_to("2025-04-08 11:00")
    intake.supply_price(TUESDAY, "IDX", "theoretical", D(6800))
    exchange_clock.run_to("2025-04-09 16:30")
    foretold = next(row for row in stress_tests.run_now().results.first().waterfalls if row["case"] == "all")
    exchange_clock.run_to("2025-04-10 11:00")
    intake.supply_price(date(2025, 4, 10), "FAR", "theoretical", D("704.60"))
    exchange_clock.run_to("2025-04-14 09:30")

    layers = ["debt", "own", "members", "reserve"]
    real = Cover.objects.aggregate(*map(Sum, layers))
    assert [stress_tests.figure(foretold[layer]) for layer in layers] == list(real.values())
