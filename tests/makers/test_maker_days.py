from datetime import date, timedelta
from decimal import Decimal

from django.urls import reverse

from clearing import intake
from clearing.defaults import halts, reserve
from clearing.makers import appointments, billing, jobs, obligations, states
from clearing.makers.models import DailyReport
from clearing.makers.rule_settings import FEE
from clearing.market import days
from clearing.models import Trade
from clearing.rule_settings import HOLD_SESSION
from core import calendar, clock
from members import invoices, ledger
from members.models import Invoice, Notice
from members.suspensions import arrears
from tests.makers.conftest import refusal
from tests.support.books import assert_books_hold
from tests.support.clock import almaty
from tests.support.factories import make_decision, make_user
from tests.support.market import make_series, make_type


def test_halts_and_cancelled_trades_do_not_count_against_a_maker(pit):
    halts.suspend_trading(make_decision(), "A fault", pit.series, None, almaty("2025-04-29 12:00"))
    pit.run_to("12:00")
    pit.quote()
    intake.cancel_trade(Trade.objects.get(pk=pit.trade(1, "100")))
    pit.run_to("16:00")

    report = DailyReport.objects.get()
    assert (report.trading_time, report.complied_pct, report.gaps) == (timedelta(minutes=210), 100, [])


def test_a_held_session_holds_the_report_so_late_orders_count(pit):
    HOLD_SESSION.change(True, clock.today())
    pit.run_to("16:00")
    assert not DailyReport.objects.exists()

    for side in ("buy", "sell"):
        intake.place_order(side, almaty("2025-04-29 10:00"), "ALFA", pit.series.code, side, 100, Decimal(500))
    days.declare_complete(clock.today())
    pit.run_to("16:05")

    assert DailyReport.objects.get().discount_pct == 50


def test_terms_roll_on_and_only_quarterly_series_have_makers(pit):
    weekly, september, december = (
        make_series(code, execution_date=date(2025, *day))
        for code, day in (("W", (6, 2)), ("SEP", (9, 15)), ("DEC", (12, 15)))
    )

    def terms(day):
        found = [obligations.obligation(each, day) for each in (weekly, pit.series, september, december)]
        return [duty and duty.months for duty in found]

    assert terms(date(2025, 5, 30)) == terms(date(2025, 6, 13)) == [None, 3, 6, None]
    assert terms(date(2025, 6, 16)) == [None, 3, 3, 6]
    assert terms(date(2025, 6, 17)) == [None, None, 3, 6]
    for series in (weekly, make_series("GOLD", make_type("GOLD"))):
        assert refusal(appointments.appoint, pit.beta, series, make_decision()) == "no_maker_terms"


def test_cleared_days_keep_their_terms_and_an_ended_appointment_is_not_measured(pit):
    pit.run_to("16:00")
    today, board = clock.today(), make_decision()
    assert Notice.objects.filter(member=pit.alfa, kind="maker_report").count() == 1
    assert refusal(appointments.appoint, pit.alfa, pit.series, board) == "already_maker"
    assert refusal(appointments.appoint, pit.beta, pit.series, board, today) == "day_passed"
    assert refusal(appointments.appoint, pit.beta, pit.series, board, date.max) == "series_over"
    assert refusal(states.declare, pit.series, "volatile", board, today) == "day_passed"
    assert refusal(states.declare, pit.series, "normal", board) == "same_state"
    assert refusal(states.declare, pit.series, "volatile", make_decision("council")) == "wrong_body"
    assert refusal(appointments.end, pit.appointment, date(2025, 4, 28)) == "day_passed"

    appointments.end(pit.appointment, today)
    pit.clock.run_to("2025-04-30 16:00")

    assert [report.day for report in DailyReport.objects.all()] == [today]


def test_a_decision_entered_after_the_next_trading_day_is_marked_late(pit):
    first, second = make_decision(), make_decision()
    pit.clock.set("2025-04-30 17:00")
    assert not states.declare(pit.series, "volatile", first).published_late
    pit.clock.set("2025-05-02 09:00")
    assert states.declare(pit.series, "normal", second).published_late


def test_with_no_makers_the_job_reads_only_the_calendar_and_the_appointments(db, django_assert_num_queries):
    with django_assert_num_queries(2):
        jobs.after_the_session(date(2025, 4, 9))


def test_no_fee_means_no_invoice(pit):
    FEE.change(Decimal(0), clock.today())
    pit.a_day_with_a_gap()
    assert billing.invoice_up_to(date(2025, 4, 30)) == []
    assert refusal(billing.invoice_early, pit.alfa) == "nothing_to_invoice"


def test_each_day_is_invoiced_once_then_chased_and_shared_with_the_reserve_fund(pit, client):
    pit.a_day_with_a_gap()
    early = billing.invoice_early(pit.alfa)
    pit.clock.run_to("2025-04-30 11:00")
    pit.trade(3, "506")
    pit.clock.run_to("2025-05-02 16:00")

    assert billing.invoice_up_to(date(2025, 4, 30)) == []
    _early, rest, betas = Invoice.objects.order_by("pk")
    assert [early.amount, rest.amount, betas.amount] == [200, 30, 430]
    assert [line["working"]["result"] for line in betas.lines] == [{"tenge": "400.00"}, {"tenge": "30.00"}]
    for invoice in (early, rest):
        invoices.pay(invoice, invoice.amount, "paid")

    pit.clock.set(f"{clock.day_of(betas.due_at)} 18:00")
    assert arrears.awaiting_decision() == []
    pit.clock.set(f"{clock.today()} 18:01")
    client.force_login(make_user())
    assert arrears.awaiting_decision() == [pit.beta]
    assert "Overdue invoices" in client.get(reverse("admin:index")).text

    pit.clock.set("2025-05-27 09:00")
    ledger.lock_books()
    reserve.pay_due(calendar.add_working_days(date(2025, 4, 30), 15))
    assert ledger.reserve_fund().balance == Decimal("34.50")
    assert_books_hold()
