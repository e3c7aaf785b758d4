"""Each guard on money refuses with its own code, and leaves the books as they were."""

from datetime import date, timedelta
from decimal import Decimal

from clearing.defaults import exchange_penalties, reserve
from clearing.models import Series
from clearing.money import accounts, returns
from clearing.session.next_day import require_day_to_clear
from clearing.session.run import run_session
from clearing.transfers import paying
from clearing.transfers.models import Payout
from core import clock
from core.models import Decision
from members import invoices, ledger
from members.models import Entry, Invoice, Member
from tests.support.factories import make_decision, make_member
from tests.support.market import deposit, make_series, make_trader
from tests.support.paperwork import refusal_of, trade

MONDAY, TUESDAY = date(2025, 4, 7), date(2025, 4, 8)
AN_HOUR = timedelta(hours=1)


def refused(work, *args, **kwargs):
    before = Entry.objects.count()
    code, _clause = refusal_of(work, *args, **kwargs)
    assert Entry.objects.count() == before
    return code


def bill(member, amount):
    line = invoices.Line("Fees", Decimal(amount))
    return invoices.issue("fees", member, Invoice.Kind.FUTURES_FEES, "Fees", [line], clock.now())


def test_a_payment_is_taken_back_once_and_moved_only_to_another_member(alfa):
    payment, applicant = deposit(alfa.member, "100"), make_member("NEWC", status=Member.Status.APPLICANT)

    assert refused(deposit, applicant, "100") == "not_admitted"
    assert refused(returns.move, payment, applicant, "a") == "not_admitted"
    assert refused(returns.move, payment, alfa.member, "a") == "same_member"
    for moment in (clock.now() - AN_HOUR, clock.now() + AN_HOUR):
        assert refused(returns.take_back, payment, "a", taken_at=moment) == "bad_moment"
    returns.take_back(payment, "a")
    assert refused(returns.take_back, payment, "b") == "already_returned"
    assert alfa.margin == 3_000_000


def test_an_invoice_takes_and_gives_back_no_more_than_is_due(alfa, exchange_clock):
    invoice = bill(alfa.member, "100")

    assert refused(invoices.pay, invoice, Decimal("100.01"), "a") == "invoice_overpaid"
    invoices.pay(invoice, Decimal(40), "a")
    assert refused(invoices.take_back, invoice, Decimal("40.01"), "a") == "not_paid"
    exchange_clock.set("2025-04-07 16:01")
    assert refused(alfa.draft, "3000000") == "something_overdue"


def test_the_exchange_pays_no_penalty_beyond_the_fees_that_it_received(alfa):
    invoices.pay(bill(alfa.member, "100"), Decimal(100), "a")

    def pay(key, day=MONDAY, fees=100):
        exchange_penalties.pay(key, alfa.member, Series.objects.get(), day, Decimal(500), Decimal(fees))

    assert refused(pay, "a", day=TUESDAY) == "future_breach"
    assert refused(pay, "a", fees=101) == "fees_not_received"
    pay("a")
    assert refused(pay, "b") == "cap_used"
    assert alfa.margin == 3_000_100


def test_a_decision_adds_to_the_reserve_fund_once(db, exchange_clock):
    decision = make_decision(Decision.Body.COUNCIL)
    reserve.contribute(Decimal(100), decision)

    assert refused(reserve.contribute, Decimal(200), decision) == "decision_used"
    assert ledger.reserve_fund().balance == 100


def test_a_file_made_anew_gives_back_only_its_own_payouts(alfa, exchange_clock):
    alfa.transfer("100")
    exchange_clock.set("2025-04-08 09:30")
    earlier = paying.pay_accepted(TUESDAY)
    exchange_clock.set("2025-04-08 16:00")
    alfa.transfer("20")
    exchange_clock.set("2025-04-09 09:30")
    later = paying.pay_accepted(clock.today())

    stranger = Payout.objects.get(file=earlier)
    assert refused(paying.make_anew, later, "Mistake", without=[stranger]) == "not_in_file"


def test_days_are_cleared_in_order_and_with_their_final_prices(db, exchange_clock):
    make_series(execution_date=MONDAY)
    client = make_trader("ALFA", clients=["C1"]).clients.get()
    make_trader("BETA")
    exchange_clock.set("2025-04-07 12:00")
    trade("ALFA/C1", "BETA", 1)
    trade("BETA", "ALFA/C1", 1)
    exchange_clock.set("2025-04-08 16:00")

    assert refused(accounts.strike_off_client, client) == "client_is_dealing"
    assert refused(require_day_to_clear, TUESDAY) == "not_next_day"
    assert refused(run_session, TUESDAY) == "earlier_day"
    assert refused(run_session, MONDAY) == "no_final_price"
