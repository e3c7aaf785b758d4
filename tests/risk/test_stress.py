from datetime import date
from decimal import Decimal

import pytest
from django.db.models import Sum
from django.urls import reverse

from clearing import intake
from clearing.defaults.models import Cover
from clearing.risk import stress_tests
from clearing.risk.exposure import read_exposure
from clearing.risk.jobs import stress_daily
from clearing.risk.models import Shock, StressRun
from clearing.risk.stress_tests import figure
from core import timetable
from core.admin import admin_url
from tests.risk.conftest import clear_and_go_to, trade
from tests.support.factories import api_client, make_user
from tests.support.market import deposit

LAYERS = ["debt", "own", "members", "reserve"]


@pytest.fixture
def exposed(market, exchange_clock):
    trade("USD", "ALFA", "ZETA", 100, "500")
    trade("IDX", "ALFA", "ZETA", 50, "5000")
    trade("FAR", "BETA", "YOTA", 40, "520")
    clear_and_go_to(exchange_clock, "2025-04-07 16:00")
    return market


@pytest.mark.parametrize("case", ["largest_one", "largest_two"])
def test_the_stress_test_foretells_a_real_default(exposed, exchange_clock, case):
    result = stress_tests.run_now().results.first()
    foretold = next(row for row in result.waterfalls if row["case"] == case)
    assert [(row["member"], row["outcome"]) for row in result.members] == [
        ("ZETA", "fails"),
        ("YOTA", "fails"),
        ("ALFA", "holds"),
        ("BETA", "holds"),
    ]

    exchange_clock.run_to("2025-04-08 11:00")
    for series, price in {"USD": "677.50", "FAR": "704.60", "IDX": "5460"}.items():
        intake.supply_price(date(2025, 4, 8), series, "theoretical", Decimal(price))
    exchange_clock.run_to("2025-04-08 16:00")
    assert exposed.zeta.certificates.first().top_up == figure(result.members[0]["top_up"])
    if case == "largest_one":
        deposit(exposed.yota, "9000000")
    exchange_clock.run_to("2025-04-10 09:30")

    real = Cover.objects.aggregate(**{f"{layer}_": Sum(layer) for layer in LAYERS})
    assert [figure(foretold[layer]) for layer in LAYERS] == list(real.values())
    assert (
        sorted(set(Cover.objects.values_list("default__member__code", flat=True))) == foretold["defaulters"]
    )
    assert real["reserve_"] == 2_000_000 and figure(foretold["uncovered"]) > 0
    # What a waterfall has met is not counted against the funds again.
    assert read_exposure().failures({}) == []


def test_the_smallest_shock_exhausts_the_funds_and_a_smaller_does_not(exposed):
    rows = {str(row["direction"]): row for row in stress_tests.run_now().smallest_shocks}
    (dollar,) = (row for name, row in rows.items() if "alone rises" in name and "USDKZT" in name)
    # ZETA loses 500,000 a per cent, against 3,000,000 of margin, four contributions and 2,000,000 of reserve.
    assert figure(dollar["largest_one"]) == Decimal("26.01")
    size = figure(dollar["largest_two"])
    Shock.objects.update(in_use=False)
    Shock.objects.create(name="less", currency_pct=size - Decimal("0.01"))
    own_move = Shock.objects.create(name="100% <b>", currency_pct=-50)
    own_move.type_moves.create(contract_type=exposed.series["USD"].contract_type, percent=size)
    assert [row.uncovered > 0 for row in stress_tests.run_now().results.all()] == [False, True]


def test_the_daily_run_follows_the_session_and_simulations_skip_it(market, exchange_clock):
    with pytest.raises(timetable.Wait):
        stress_daily(date(2025, 4, 7))
    exchange_clock.run_to("2025-04-08 16:00")
    assert not StressRun.objects.exists()
    exchange_clock.set("2025-04-08 16:31")
    timetable.run_due()
    timetable.run_due()
    stress_daily(date(2025, 4, 7))
    run = StressRun.objects.get()
    assert (run.is_daily, run.day, run.results.count()) == (True, date(2025, 4, 9), 3)


def test_staff_pages_and_api(exposed, client):
    risk, auditor = make_user(None, "risk"), make_user(None, "auditor")
    client.force_login(risk)
    page = client.post(reverse("admin:risk_stressrun_run"), follow=True).text
    assert "Funds exhausted" in page and "26.01" in page
    run = StressRun.objects.get()
    assert "677.50" in client.get(reverse("admin:shock_result", args=[run.results.first().pk])).text
    assert "Shocks that the funds would not cover" in client.get("/admin/").text
    assert "20 August 2015" in client.get(reverse("admin:risk_shock_changelist")).text
    assert client.get(admin_url(Shock.objects.first())).status_code == 200
    assert client.get(reverse("admin:risk_stressrun_changelist")).status_code == 200

    api = api_client(risk)
    assert api.post("/api/v1/shocks/", {"name": "x", "index_pct": "-101"}).status_code == 400
    shock = api.post("/api/v1/shocks/", {"name": "5%", "currency_pct": "1"}).json()
    assert api.patch(f"/api/v1/shocks/{shock['id']}/", {"currency_pct": "5"}).status_code == 200
    report = api.post("/api/v1/stress-tests/").json()
    assert report == api_client(auditor).get(f"/api/v1/stress-tests/{report['id']}/").json()
    assert report["results"][0]["waterfalls"][0]["debt"]["value"] == "15900000.00"
    assert [row["outcome"] for row in report["results"][3]["members"]] == ["holds"] * 3 + ["called"]
    assert api_client(auditor).post("/api/v1/stress-tests/").status_code == 403
    assert api_client(make_user(exposed.alfa)).get("/api/v1/stress-tests/").status_code == 403
