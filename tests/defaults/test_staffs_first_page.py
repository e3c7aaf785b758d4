import re
from decimal import Decimal

from clearing import intake
from clearing.defaults.models import Default
from core import clock, queueing, timetable
from core.roles import Role
from members import ledger
from tests.pages.conftest import signed_in
from tests.support.factories import make_user
from tests.support.market import make_series, make_trader
from tests.support.queries import statements


def test_it_asks_nothing_about_each_defaulter(db, exchange_clock):
    def repeated_queries():
        with statements() as made:
            assert staff.get("/admin/").status_code == 200
        shapes = [re.sub(r"\d+", "", sql) for sql in made]
        return {shape for shape in shapes if shapes.count(shape) >= len(defaulters)}

    staff, defaulters = signed_in(make_user(None, Role.CLEARING)), ["ZETA", "ZETB", "ZETC"]
    with queueing.suspended():
        timetable.start()
        series = make_series()
        ledger.move("r", "reserve", "", ledger.correspondent(), ledger.reserve_fund(), Decimal(40_000_000))
        for code, margin in [
            ("ALFA", "90000000"),
            ("BETA", "90000000"),
            *((code, "2000000") for code in defaulters),
        ]:
            make_trader(code, margin)
        exchange_clock.run_to("2025-04-07 11:00")
        trades = [*(("ALFA", code, 100, 400) for code in defaulters), ("ALFA", "BETA", 300, 600)]
        for number, (buyer, seller, quantity, price) in enumerate(trades):
            intake.report_trade(
                f"T{number}", clock.now(), series.code, buyer, seller, quantity, Decimal(price)
            )

        for moment, state in [("2025-04-08 11:00", "insolvent"), ("2025-04-09 11:00", "recovering")]:
            exchange_clock.run_to(moment)
            assert [case.state for case in Default.objects.all()] == [state] * 3
            assert repeated_queries() == set()
