"""A defaulter gets no way out but paying, and a decision needs its ground."""

from datetime import date
from decimal import Decimal

from clearing import intake
from clearing.admission import applications, clients, leaving
from clearing.defaults import endings, insolvency, orders
from clearing.defaults.models import Default
from clearing.session.run import run_session
from members import invoices
from tests.admission.test_leaving import council
from tests.corrections.conftest import reopen
from tests.refusals.support import code_of, refused
from tests.support.factories import make_decision, make_user
from tests.support.market import deposit, make_series, make_type
from tests.support.paperwork import fresh, key

MONDAY = date(2025, 4, 7)


def kept_by(member):
    return {obstacle.code for obstacle in leaving.obstacles(member)}


def test_each_stage_of_a_default_keeps_its_hold(shock, exchange_clock):
    operator, gold = make_user(shock.zeta), make_type("GOLD")
    exchange_clock.run_to("2025-04-08 10:30")
    case = shock.case()
    assert refused(insolvency.undo, case) == "insolvency_stands"
    assert "default_under_way" in kept_by(shock.zeta)
    request = {"contract_types": [gold], "head_position": "a", "head_name": "b", "accountant_name": "c"}
    assert refused(applications.prepare, fresh(shock.zeta), operator, key=key(), **request) == "cannot_apply"

    exchange_clock.run_to("2025-04-08 12:01")
    assert refused(insolvency.undo, case) == "not_insolvent"
    client = {"action": "register", "code": "C1", "person": "natural", "is_resident": True}
    assert (
        refused(clients.prepare, fresh(shock.zeta), operator, key=key(), entries=[client])
        == "cannot_register"
    )
    order, price = orders.standing().get(), Decimal(500)
    assert refused(orders.split_order, order, [(100, price)]) == "too_early"
    exchange_clock.set("2025-04-08 13:00")
    for quantities in ([], [99], [60, 41], [101, -1], [100, 0], [1] * 100):
        assert refused(orders.split_order, order, [(each, price) for each in quantities]) == "bad_parts"
    assert orders.standing().get().remaining == 100

    exchange_clock.run_to("2025-04-09 09:30")
    assert "owes_funds" in kept_by(shock.zeta)
    assert refused(endings.reinstate, case, make_decision()) == "not_reinstatable"
    assert (shock.status(), fresh(case).state) == ("defaulted", "recovering")


def test_a_defaulter_that_has_repaid_is_not_expelled_and_its_repayment_stands(market):
    make_series("ENDING", execution_date=MONDAY)
    market.trade("ALFA", "BETA", 10, "500", "ENDING")
    intake.supply_price(MONDAY, "ENDING", "final", Decimal(460))
    market.clock.run_to("2025-04-09 16:00")
    deposit(market.alfa, "200000")
    for invoice in invoices.unpaid(market.alfa):
        invoices.reduce(invoice, invoices.Line("Waived", -invoice.outstanding), "Waived")
    case = Default.objects.get()
    assert refused(endings.expel, case, council()) == "no_ground"
    endings.reinstate(case, make_decision())
    assert code_of(reopen) == "reinstatement_decided"
    assert fresh(case).state == "reinstating"


def test_a_day_is_not_reopened_under_a_liquidation(market):
    market.trade("ALFA", "BETA", 20, "500")
    market.clock.run_to("2025-04-08 11:00")
    session = run_session(date(2025, 4, 8))
    market.clock.run_to("2025-04-08 12:30")
    assert code_of(reopen) == "liquidation_begun"
    assert fresh(session).state == "completed"
