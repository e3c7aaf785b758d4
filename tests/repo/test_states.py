"""Every pair of state and action, through the services and through each state machine."""

from datetime import date

import pytest
from django.db import transaction
from django_fsm import can_proceed

from core import audit
from core.models import AuditEvent
from core.refusals import Refusal
from core.roles import Role
from repo import actions, confirmations
from repo.market import corporate_actions
from repo.market.eligibility import Principal
from repo.models import Amendment, Claim, CorporateAction, Deal, Demand, Instruction, Offer, Order
from repo.running import amendments, compensation
from repo.settlement import closing, reports
from repo.trading import auction, offers
from tests.repo.support import again

ALWAYS = {"change-date", "annul"}
# By situation: the state, what the seller may do, what the buyer may do, and whether a leg can fail.
DIRECT = {
    "concluded": ("concluded", set(), set(), True),
    "open": ("open", ALWAYS, ALWAYS, False),
    "undercovered": ("open", ALWAYS, ALWAYS | {"demand-compensation"}, False),
    "demanded": ("open", ALWAYS | {"pay-compensation"}, ALWAYS, False),
    "missed": ("open", ALWAYS | {"pay-compensation"}, ALWAYS | {"demand-compensation", "close-early"}, False),
    "reorganised": ("open", ALWAYS | {"close-early"}, ALWAYS | {"close-early"}, False),
    "date_proposed": ("open", {"withdraw"}, {"agree", "decline"}, False),
    "annulment_proposed": ("open", {"withdraw", "sign"}, {"sign", "decline"}, False),
    "closing_day": ("open", ALWAYS | {"ready"}, ALWAYS | {"ready"}, True),
    **{
        state: (state, set(), set(), False)
        for state in ("closed", "opening_failed", "closing_failed", "annulled")
    },
}
AUTOMATIC = {
    "concluded": ("concluded", {"substitute"}, set(), True),
    "substitute_offered": ("concluded", {"withdraw"}, {"agree", "decline"}, True),
    "open": ("open", set(), set(), False),
    "undercovered": ("open", set(), set(), False),
    "reorganised": ("open", set(), set(), False),
    "closing_day": ("open", {"ready"}, set(), True),
    **{state: (state, set(), set(), False) for state in ("closed", "opening_failed", "closing_failed")},
}
CASES = [("direct", name, *row) for name, row in DIRECT.items()]
CASES += [("automatic", name, *row) for name, row in AUTOMATIC.items()]


def bring_about(situation, deal, market, clock):
    if situation == "opening_failed":
        reports.fail_due_leg(deal, "buyer")
    elif situation == "substitute_offered":
        amendments.propose(deal, "seller", "substitution", security=market.spare)
    elif situation != "concluded":
        market.settle(deal)
    if situation in ("undercovered", "demanded", "missed"):
        market.price("760")
    if situation in ("demanded", "missed"):
        compensation.demand(deal, "buyer")
    if situation == "missed":
        clock.set("2025-04-08 11:00")
    if situation == "reorganised":
        corporate_actions.register(
            CorporateAction(security=market.spare, kind="reorganisation", day=deal.opened_on)
        )
    if situation == "date_proposed":
        amendments.propose(deal, "seller", "date_change", closing_date=date(2025, 4, 25))
    if situation in ("annulment_proposed", "annulled"):
        proposal = amendments.propose(deal, "seller", "annulment")
        for side, capacity in amendments.missing_consents(proposal) if situation == "annulled" else []:
            amendments.consent(deal, side, capacity)
    if situation in ("closing_day", "closed", "closing_failed"):
        clock.set("2025-04-21 11:00")
        market.price("812.37")
    if situation == "closed":
        closing.declare_ready(deal, "seller")
        closing.declare_ready(deal, "buyer")
        market.settle(deal)
    if situation == "closing_failed":
        reports.fail_due_leg(deal, "seller")
    return again(deal)


def takes_effect(service, *arguments, **entries):
    """Tries the service, and undoes it."""
    with transaction.atomic():
        before = AuditEvent.objects.count()
        try:
            service(*arguments, **entries)
        except Refusal:
            assert AuditEvent.objects.count() == before
        changed = AuditEvent.objects.count() > before
        transaction.set_rollback(True)
    return changed


def test_the_cases_cover_every_state_and_action():
    assert {case[2] for case in CASES} == set(Deal.State.values)
    assert set().union(*(case[3] | case[4] for case in CASES)) == set(actions.ACTIONS)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case[0]}-{case[1]}")
def test_every_action_on_a_deal_is_allowed_or_refused(market, exchange_clock, case):
    method, situation, state, sellers, buyers, may_fail = case
    deal = bring_about(situation, getattr(market, method)(), market, exchange_clock)
    ground = "missed_compensation" if situation == "missed" else "reorganisation"
    entries = {"closing_date": date(2025, 4, 28), "security": market.spare, "ground": ground}

    assert deal.state == state
    for code, allowed in (("ALFA", sellers), ("BETA", buyers)):
        user = market.user(code, Role.OPERATOR, Role.FIRST_SIGNATORY)
        done = {
            name
            for name, each in actions.ACTIONS.items()
            if takes_effect(
                actions.perform, name, deal, user, **({each.needs: entries[each.needs]} if each.needs else {})
            )
        }
        assert done == allowed
        assert {each.name for each in actions.open_to(deal, user)} == allowed
    assert takes_effect(reports.fail_due_leg, deal, "seller") == may_fail
    for matter in confirmations.Matter:
        assert not takes_effect(confirmations.answer, deal.party("seller"), matter, agree=True)


MACHINES = {
    Deal: {"concluded": "open fail_opening", "open": "close break_closing annul"},
    Offer: {"offered": "accept decline withdraw lapse"},
    Order: {"resting": "fill cancel lapse"},
    Amendment: {"proposed": "apply decline withdraw lapse"},
    Demand: {"due": "miss pay lapse", "missed": "pay replace lapse"},
    Instruction: {"awaiting": "settle fail revoke"},
    Claim: {"unpaid": "settle"},
}


@pytest.mark.parametrize("model", MACHINES)
def test_every_transition_of_every_machine(model):
    for state in model.State.values:
        row = model(state=state, **({"method": "direct"} if model is Deal else {}))
        names = {transition.name for transition in row.get_all_state_transitions()}

        assert {name for name in names if can_proceed(getattr(row, name))} == set(
            MACHINES[model].get(state, "").split()
        )


@pytest.mark.parametrize("first", [None, "accept", "decline", "withdraw", "lapse"])
def test_an_offer_is_answered_once(market, first):
    offer = market.offer()
    steps = {
        "accept": lambda: offers.accept(offer, Principal(market.accounts["BETA"])),
        "decline": lambda: offers.decline(offer, market.members["BETA"]),
        "withdraw": lambda: offers.withdraw(offer, market.members["ALFA"]),
        "lapse": lambda: market.price("800"),
    }
    if first:
        steps[first]()

    assert [takes_effect(step) for step in steps.values()] == [first is None] * 4


def test_only_the_right_member_answers_an_offer(market):
    offer = market.offer()

    assert not takes_effect(offers.accept, offer, Principal(market.accounts["ALFA"]))
    assert not takes_effect(offers.accept, offer, Principal(market.accounts["GAMA"]))
    assert not takes_effect(offers.decline, offer, market.members["ALFA"])
    assert not takes_effect(offers.withdraw, offer, market.members["BETA"])


def test_only_a_resting_order_can_be_cancelled(market):
    filled = market.automatic().party("seller").order
    cancelled = auction.cancel(market.order("ALFA", "lend", 100))
    lapsed = market.order("ALFA", "lend", 100)
    auction.lapse_day(lapsed.day)
    resting = market.order("ALFA", "lend", 100)

    assert [takes_effect(auction.cancel, each) for each in (filled, cancelled, lapsed, resting)] == [
        False
    ] * 3 + [True]


def test_one_person_cannot_give_both_signatures(market):
    deal = market.opened()
    both = market.user("ALFA", Role.FIRST_SIGNATORY, Role.SECOND_SIGNATORY)
    actions.perform("annul", deal, both)
    actions.perform("sign", deal, both)

    with pytest.raises(Refusal, match="two different"):
        actions.perform("sign", deal, both)
    assert again(deal).state == "open"
    assert audit.history(deal).filter(action="annulment").count() == 2
