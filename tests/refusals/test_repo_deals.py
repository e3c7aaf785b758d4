"""An open repo changes only in its time, by the right people, and on the terms that they saw."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from repo import actions, confirmations
from repo.corrections import depository
from repo.corrections.depository import Report
from repo.running import amendments, compensation, early_closing
from repo.settlement import claims, closing, reports
from tests.pages.conftest import signed_in
from tests.refusals.support import codes_during, refused
from tests.repo.approving import approved
from tests.support.clock import almaty
from tests.support.factories import api_client, make_user
from tests.support.paperwork import fresh


def test_a_substitute_is_the_sellers_to_offer_in_an_automatic_repo_before_it_opens(repo, exchange_clock):
    automatic, direct = repo.automatic(), repo.direct()

    def substitute(deal, side="seller", security=repo.spare):
        return refused(amendments.propose, deal, side, "substitution", security=security)

    assert substitute(direct) == "automatic_only"
    assert substitute(automatic, "buyer") == "seller_only"
    assert substitute(automatic, security=repo.security) == "same_security"
    repo.accounts["BETA"].barred.add(repo.spare)
    assert substitute(automatic) == "cannot_take"
    exchange_clock.set("2025-04-07 23:00")
    assert substitute(automatic) == "too_late"


def test_a_new_closing_date_is_agreed_as_it_was_seen(repo, exchange_clock):
    deal, seller, buyer = repo.opened(), repo.user("ALFA"), repo.user("BETA")
    exchange_clock.set("2025-04-10 11:00")

    def propose(day):
        actions.perform("change-date", deal, seller, closing_date=date(2025, 4, day))

    assert [refused(propose, day) for day in (9, 21)] == ["date_gone", "same_date"]
    assert refused(actions.perform, "decline", deal, buyer) == "no_proposal"
    assert (
        codes_during(signed_in(buyer).get, reverse("repo:act", args=[deal.pk, "agree"]))[-1]
        == "not_available"
    )
    propose(22)
    assert refused(actions.perform, "withdraw", deal, buyer) == "no_proposal"

    seen = confirmations.revision(fresh(deal))
    actions.perform("withdraw", deal, seller)
    propose(30)
    answer = api_client(buyer).post(
        f"/api/v1/repo/deals/{deal.pk}/actions/", {"action": "agree", "revision": seen}
    )
    assert (answer.status_code, answer.json()["code"]) == (409, "changed_meanwhile")

    exchange_clock.set("2025-04-22 11:00")
    assert refused(actions.perform, "agree", deal, buyer) == "closing_day_gone"
    assert fresh(deal).closing_date == date(2025, 4, 21)


def test_a_proposal_is_not_carried_out_as_one_of_another_kind(repo):
    """Two operators agree a new date, but an annulment takes four signatories."""
    deal, seller = repo.opened(), repo.user("ALFA")
    assert refused(actions.perform, "change-date", deal, seller) == "bad_proposal"
    assert refused(actions.perform, "annul", deal, seller, closing_date=date(2025, 4, 22)) == "bad_proposal"
    assert refused(amendments.propose, repo.automatic(), "seller", "substitution") == "bad_proposal"


def test_compensation_and_an_early_closing_are_demanded_once_and_on_a_ground(repo, exchange_clock):
    deal = repo.opened()
    assert refused(early_closing.demand, deal, "buyer", "no_valuation") == "valued"
    for ground in ("reorganisation", "missed_compensation"):
        assert refused(early_closing.demand, deal, "buyer", ground) == "no_ground"
    repo.price("760")
    compensation.demand(deal, "buyer")
    assert refused(compensation.demand, deal, "buyer") == "already_demanded"

    exchange_clock.set("2025-04-08 11:00")
    assert refused(early_closing.demand, deal, "seller", "missed_compensation") == "no_ground"
    early_closing.demand(deal, "buyer", "missed_compensation")
    assert refused(early_closing.demand, deal, "buyer", "missed_compensation") == "already_demanded"
    exchange_clock.set("2025-04-08 23:00")
    assert refused(compensation.demand, deal, "buyer") == "too_late"


def test_a_controlled_account_moves_only_on_its_controllers_word(repo, exchange_clock):
    repo.control("ALFA")
    deal = repo.direct()

    def confirm(side, matter):
        confirmations.answer(fresh(deal).party(side), matter, agree=True)

    assert refused(confirm, "buyer", "opening") == "nothing_to_confirm"
    confirm("seller", "opening")
    assert refused(confirm, "seller", "opening") == "nothing_to_confirm"
    repo.settle(deal)
    repo.price("760")
    compensation.demand(deal, "buyer")
    assert refused(confirm, "seller", "compensation") == "nothing_to_confirm"

    assert refused(confirm, "seller", "closing") == "not_closing_day"
    assert refused(closing.declare_ready, deal, "buyer") == "not_closing_day"
    assert refused(reports.fail_due_leg, deal, "seller") == "not_closing_day"
    exchange_clock.set("2025-04-21 11:00")
    assert refused(closing.declare_ready, deal, "seller") == "controlled"
    assert refused(confirm, "buyer", "closing") == "nothing_to_confirm"
    assert not deal.instructions.filter(kind="closing").exists()


def test_a_report_fits_its_instruction_and_a_correction_fits_the_record(repo, exchange_clock):
    deal, staff = repo.direct(), make_user()
    opening = deal.instructions.get()

    def correct(subject, *report):
        return refused(depository.prepare, fresh(subject), staff, Report(*report), "A letter")

    assert refused(reports.find_instruction, deal.number) == "unknown_instruction"
    assert refused(reports.find_deal, opening.number) == "unknown_deal"
    assert refused(reports.record, opening, "settled", compensation_unpaid=True) == "bad_report"
    for hour in ("10:59", "11:01"):
        assert refused(reports.record, opening, "settled", "", almaty(f"2025-04-07 {hour}")) == "bad_time"
    assert correct(opening, "failed", "buyer") == "no_report"
    repo.settle(deal)
    assert correct(opening, "settled") == "no_change"

    repo.price("760")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    repo.settle(deal)
    assert correct(opening, "failed", "buyer") == "later_report"

    exchange_clock.set("2025-04-21 23:00")
    reports.fail_due_leg(deal, "seller")
    assert correct(deal, "settled") == "not_instructed"
    assert correct(deal, "awaiting") == "too_late"


def test_a_closing_that_was_taken_back_with_its_ground_has_no_report_left(repo, exchange_clock):
    deal, staff = repo.opened(), make_user()
    repo.price("760")
    compensation.demand(deal, "buyer")
    compensation.order_payment(deal, "seller")
    payment = deal.instructions.get(state="awaiting")
    reports.record(payment, "failed")
    exchange_clock.set("2025-04-08 11:00")
    early_closing.demand(deal, "buyer", "missed_compensation")
    for side in ("seller", "buyer"):
        closing.declare_ready(deal, side)
    early = deal.instructions.get(state="awaiting")
    reports.record(early, "failed", "seller")

    in_time = Report("settled", settled_at=almaty("2025-04-07 12:00"))
    approved(depository.prepare(fresh(payment), staff, in_time, "A letter"))
    assert (
        refused(depository.prepare, fresh(early), staff, Report("failed", "buyer"), "A letter") == "no_report"
    )
    assert (fresh(deal).state, fresh(deal).closing_date) == ("open", date(2025, 4, 21))


def test_a_claim_is_paid_or_waived_only_as_far_as_it_is_owed(repo, exchange_clock):
    automatic, shared, deal = repo.settle(repo.automatic()), repo.opened(), repo.direct()
    reports.fail_due_leg(deal, "buyer")
    claim, penalty = deal.claims.get(), Decimal("97484.40")
    assert refused(claims.receive, claim, "a", penalty + Decimal("0.01")) == "overpaid"
    for day in (4, 8):
        assert refused(claims.receive, claim, "a", penalty, date(2025, 4, day)) == "bad_day"
    claims.receive(claim, "a", penalty)
    assert refused(claims.waive, claim, repo.members["ALFA"], "b") == "nothing_owed"

    exchange_clock.set("2025-04-21 11:00")
    for broken, at_fault in ((automatic, "seller"), (shared, "both")):
        reports.fail_due_leg(broken, at_fault)
        assert refused(claims.award_damages, broken, Decimal(5), "An award") == "no_damages"
    assert refused(reports.record, automatic.instructions.get(kind="unblock"), "settled") == "not_an_order"
