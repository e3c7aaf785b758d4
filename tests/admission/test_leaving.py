from datetime import date
from decimal import Decimal

from django.urls import reverse

from clearing.admission import applications, leaving, refunds
from clearing.admission.models import Departure
from clearing.makers import billing
from clearing.makers.rule_settings import FEE
from clearing.models import ContractType
from clearing.transfers import paying
from core import calendar_changes, clock, texts
from core.admin import admin_url
from core.models import Decision, ForceMajeure
from core.reckoning import reckon
from core.states import advance
from members import invoices, ledger
from members.models import Notice
from members.paperwork import signing
from tests.support.books import assert_books_hold, assert_verifies
from tests.support.clock import almaty
from tests.support.factories import make_decision
from tests.support.market import deposit
from tests.support.paperwork import Firm, fresh, refusal_of, trade


def council():
    return make_decision(Decision.Body.COUNCIL)


def leave(firm, **fields):
    return leaving.decide(firm.hand_in(leaving, **fields), council())


def held(firm):
    return sum(account.balance for account in refunds.money_held(firm.member))


def test_margin_and_contribution_are_refunded(alfa, staff, exchange_clock):
    alfa.add_account()
    exchange_clock.run_to("2025-04-07 16:30")
    earlier, departure = alfa.transfer("100"), alfa.hand_in(leaving)
    assert refusal_of(leaving.decide, departure, make_decision()) == ("wrong_body", "FR 33")

    staff.post(admin_url(departure, "decide"), {"decision": council().pk})
    assert (alfa.member.status, fresh(earlier).state) == ("left", "refused")
    assert fresh(departure).deadline == almaty("2025-04-16 18:00")
    assert refusal_of(signing.cancel, departure.refunds.first(), alfa.first)[0] == "wrong_state"
    exchange_clock.run_to("2025-04-08 09:01")
    paid = departure.refunds.filter(state="paid").values_list("source", "amount")
    assert dict(paid) == {"margin": 3_000_000, "guarantee": 2_000_000}
    assert (fresh(departure).state, held(alfa)) == ("refunded", 0)
    assert_books_hold()
    assert_verifies()


def test_positions_and_invoices_hold_a_member(alfa, exchange_clock, client):
    Firm("BETA")
    trade("ALFA/C1", "BETA", 1)
    client.force_login(alfa.operator)
    assert (
        "still hold positions"
        in client.post(reverse("admission:new_departure"), {"destination": "usd"}, follow=True).text
    )
    departure = leaving.sign(Departure.objects.get(), alfa.first)

    assert refusal_of(leaving.decide, departure, council()) == ("positions_open", "CR 20.4")
    trade("BETA", "ALFA/C1", 1, "499")
    assert refusal_of(leaving.decide, departure, council())[0] == "not_cleared"
    exchange_clock.run_to("2025-04-07 16:00")
    invoice = invoices.issue(
        "fee", alfa.member, "fine", "Fine", [invoices.Line("Fine", Decimal(5))], clock.now()
    )
    assert refusal_of(leaving.decide, departure, council()) == ("invoices_unpaid", "FR 33")
    assert alfa.member.status == "active"

    invoices.pay(invoice, Decimal(5), "paid")
    assert leaving.decide(departure, council()).refunds.get(source="margin").amount == 2_999_000


def test_refunds_wait_for_bank_details_and_become_overdue(alfa, exchange_clock):
    departure = leave(alfa)
    assert "CR 5.8" in texts.show(departure.reason)
    exchange_clock.set("2025-04-16 18:01")
    assert fresh(departure).is_overdue

    alfa.add_account()
    refunds.review_all(clock.today())
    assert (fresh(departure).reason, departure.refunds.count()) == (None, 2)


def test_force_majeure_moves_the_deadline(alfa):
    departure = leave(alfa)
    ForceMajeure.objects.create(began_at=almaty("2025-04-09 10:00"), ended_at=almaty("2025-04-10 10:00"))

    assert departure.deadline == almaty("2025-04-17 18:00")


def test_a_new_day_off_moves_the_deadline_and_the_firm_is_told_once(alfa):
    departure = leave(alfa)
    assert departure.deadline == almaty("2025-04-16 18:00")

    calendar_changes.override(date(2025, 4, 10), False, "A day of mourning")
    reckon()

    assert fresh(departure).deadline == almaty("2025-04-17 18:00")
    subjects = [texts.show(notice.subject) for notice in Notice.objects.filter(member=alfa.member)]
    assert sum("refunds are now due" in subject for subject in subjects) == 1
    assert_verifies()


def test_a_refund_that_came_back_is_not_sent_round_again(alfa, staff, exchange_clock):
    alfa.add_account()
    departure = leave(alfa)
    exchange_clock.run_to("2025-04-08 12:00")
    paying.record_return(departure.refunds.get(source="guarantee").payouts.get(), "No such account")
    exchange_clock.run_to("2025-04-10 12:00")
    assert (fresh(departure).state, ledger.guarantee_accounts(alfa.member)["USDKZT"].balance) == (
        "decided",
        2_000_000,
    )

    staff.post(admin_url(departure, "resend"))
    exchange_clock.run_to("2025-04-11 12:00")
    assert (fresh(departure).state, held(alfa)) == ("refunded", 0)


def test_money_that_arrives_later_follows_the_firm(alfa, exchange_clock):
    leave(alfa, destination="usd")
    exchange_clock.run_to("2025-04-08 12:00")
    ledger.move(
        "late", "claims_paid", "Late", ledger.correspondent(), ledger.margin_account(alfa.member), Decimal(7)
    )
    exchange_clock.run_to("2025-04-10 12:00")

    assert held(alfa) == 0


def test_an_expelled_firm_is_refunded_without_asking(alfa, exchange_clock):
    advance(alfa.member, "expel")
    assert refusal_of(alfa.prepare, leaving)[0] == "cannot_leave"

    leaving.decide_unasked(alfa.member, council(), "eur", key="k")
    exchange_clock.run_to("2025-04-08 12:00")
    assert (alfa.member.status, held(alfa)) == ("expelled", 0)


def test_a_firm_that_left_can_come_back(alfa, exchange_clock):
    leave(alfa, destination="usd")
    request = {
        "contract_types": list(ContractType.objects.all()),
        "head_position": "a",
        "head_name": "b",
        "accountant_name": "c",
    }
    assert refusal_of(alfa.prepare, applications, **request)[0] == "already_open"
    exchange_clock.run_to("2025-04-08 12:00")

    applications.admit(alfa.hand_in(applications, **request), make_decision())
    deposit(alfa.member, "2100000", "USDKZT")
    exchange_clock.run_to("2025-04-10 12:00")
    assert (alfa.member.status, held(alfa)) == ("active", 2_100_000)


def test_fees_that_are_still_to_be_invoiced_hold_a_member(alfa, exchange_clock):
    FEE.change(Decimal(25), clock.today())
    Firm("BETA")
    trade("ALFA", "BETA", 1)
    trade("BETA", "ALFA", 1)
    exchange_clock.run_to("2025-04-07 16:30")
    assert [obstacle.code for obstacle in leaving.obstacles(alfa.member)] == ["fees_accrued"]
    invoices.pay(billing.invoice_early(alfa.member), Decimal(50), "paid")
    assert leaving.obstacles(alfa.member) == []
