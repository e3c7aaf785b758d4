"""What margins, fees and last trading days rest on changes only forwards, and by the right decision."""

from datetime import date
from decimal import Decimal

from clearing.defaults import contribution_changes, halts
from clearing.makers import appointments, billing, states
from clearing.models import Series, SpreadRate
from clearing.terms import changes
from core import clock
from core.states import advance
from members.approvals.models import Approval
from tests.admission.test_leaving import council
from tests.corrections.conftest import reopen
from tests.guards.test_terms import edit_series
from tests.refusals.support import code_of, codes_during, refused
from tests.support.clock import almaty
from tests.support.factories import make_decision
from tests.support.market import make_series, make_type
from tests.support.paperwork import fresh


def test_the_past_and_an_executed_series_keep_their_terms(ended):
    live, gone, board, decision = ended.series, Series.objects.get(code="ENDING"), make_decision(), council()
    yesterday, later = date(2025, 4, 6), date(2025, 4, 30)
    assert (
        refused(contribution_changes.change, live.contract_type, Decimal(1), yesterday, decision)
        == "terms_backdated"
    )

    # The day that is cleared, a Saturday, and the day on which it executes anyway.
    for day in (clock.today(), date(2025, 4, 12), live.execution_date):
        assert refused(halts.end_series, live, day, decision) == "bad_final_day"
    assert refused(halts.end_series, gone, later, decision) == "series_executed"
    assert refused(changes.postpone_execution, gone, later, decision) == "series_executed"
    assert refused(halts.suspend_trading, board, "Idle", gone) == "series_executed"

    began, over = almaty("2025-04-07 10:00"), almaty("2025-04-07 12:00")
    assert refused(halts.suspend_trading, board, "Idle", live, began, over) == "halt_ends_first"
    halt = halts.suspend_trading(board, "Idle", live, None, almaty("2025-04-08 11:00"))
    ended.clock.set("2025-04-08 14:00")
    assert refused(halts.resume_trading, halt, board) == "halt_ended"


def test_the_series_form_lowers_no_margin_without_a_decision(market, clerk):
    cut = {"margin_rate": "0.01"}
    assert codes_during(edit_series, clerk, first=cut) == ["no_decision"]

    gold = make_type("GOLD")
    first, second = make_series("A", gold), make_series("B", gold)
    assert codes_during(edit_series, clerk, code="A", first=cut) == ["rate_needs_decision"]
    SpreadRate.objects.create(first=first, second=second, rate=1, valid_from=clock.today())
    dollar = market.series.contract_type_id
    assert codes_during(edit_series, clerk, code="A", contract_type=dollar) == ["series_in_spread"]

    assert (fresh(first).contract_type, Approval.objects.count()) == (gold, 0)
    assert [each.terms.get().margin_rate for each in (market.series, first)] == [None, None]


def test_a_makers_discount_follows_the_tests_and_an_invoiced_day_stands(pit):
    board = make_decision()
    calm = states.apply(pit.alfa, pit.series, "Moves")
    assert refused(states.apply, pit.alfa, pit.series, "Other words") == "already_applied"
    assert refused(states.grant, calm, board) == "no_test_met"
    states.withdraw(calm)

    pit.a_day_with_a_gap()
    assert refused(states.decline, states.apply(pit.alfa, pit.series), board) == "test_met"
    states.declare(pit.series, "volatile", board, date(2025, 5, 6))
    assert refused(states.declare, pit.series, "normal", board, date(2025, 5, 5)) == "later_state"

    billing.invoice_early(pit.alfa)
    assert code_of(reopen) == "fees_invoiced"

    appointments.end(pit.appointment, clock.today())
    assert refused(appointments.end, pit.appointment, date(2025, 5, 30)) == "already_ended"
    assert refused(appointments.appoint, advance(pit.beta, "expel"), pit.series, board) == "maker_not_active"
