"""Only the side whose turn it is can move a deal or its money."""

from repo import guards
from repo.models import Amendment
from repo.running import amendments, compensation
from repo.settlement import reports
from repo.trading import offers
from tests.support.paperwork import refusal_of


def code_of(work, *args, **kwargs):
    return refusal_of(work, *args, **kwargs)[0]


def test_an_offer_is_answered_by_its_addressee_and_made_in_trading_hours(market, exchange_clock):
    offer = market.offer()

    assert code_of(market.offer, buyer="ALFA") == "own_offer"
    assert code_of(offers.decline, offer, market.members["ALFA"]) == "other_side"
    assert code_of(offers.withdraw, offer, market.members["BETA"]) == "other_side"
    exchange_clock.set("2025-04-07 23:00")
    assert code_of(market.offer) == "market_closed"


def test_a_report_names_a_fault_only_for_a_failure_and_is_not_overwritten(market):
    instruction = market.direct().instructions.get()

    assert code_of(reports.record, instruction, "settled", "buyer") == "bad_fault"
    assert code_of(reports.record, instruction, "failed") == "bad_fault"
    reports.record(instruction, "settled")
    assert code_of(reports.record, instruction, "failed", "buyer") == "report_differs"


def test_compensation_is_for_the_entitled_side_of_a_direct_repo(market, exchange_clock):
    deal, automatic = market.opened(), market.settle(market.automatic())
    exchange_clock.set("2025-04-08 10:00")

    assert code_of(guards.side_of, deal, market.members["GAMA"]) == "not_a_party"
    assert code_of(compensation.demand, automatic, "buyer") == "direct_only"
    assert code_of(compensation.demand, deal, "buyer") == "not_entitled"
    assert code_of(compensation.order_payment, deal, "seller") == "nothing_to_pay"


def test_an_annulment_takes_two_people_of_a_side_and_one_proposal_at_a_time(market):
    deal, kinds = market.opened(), Amendment.Kind

    assert code_of(amendments.consent, deal, "buyer", "member") == "nothing_to_agree"
    proposal = amendments.propose(deal, "seller", kinds.ANNULMENT)
    assert code_of(amendments.propose, deal, "buyer", kinds.ANNULMENT) == "proposal_pending"
    first, second = [role for side, role in amendments.missing_consents(proposal) if side == "seller"]
    amendments.consent(deal, "seller", first, "aigul")
    assert code_of(amendments.consent, deal, "seller", second, "aigul") == "same_signer"
