"""Risk staff back-test the dollar's margin rate on the rates of 2015, and stress the funds."""

from pathlib import Path

from clearing.models import Series
from clearing.risk import backtests, stress_tests
from core.files.source import Source
from core.loads.services import load_now
from kase_portal.demo import cast
from kase_portal.demo.script import Demo, scene

RATES = Path(__file__).parents[1] / "usdkzt-2015-2016.csv"


@scene(-1, "15:50")
def risk_staff_test_the_margin_and_the_funds(demo: Demo) -> None:
    dollars = Series.objects.filter(contract_type__code="USDKZT", state=Series.State.LIVE)
    with cast.playing("risk") as user:
        load_now("price-history", Source(RATES.read_bytes(), RATES.name), user)
        backtests.run_backtest(dollars.earliest("execution_date"), "USDKZT")
        stress_tests.run_now()
