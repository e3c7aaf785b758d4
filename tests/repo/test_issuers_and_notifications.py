"""Who has an issuer's income and votes (RR 18, RA 38), and what the depository is told (RR 26)."""

from datetime import date
from decimal import Decimal

import pytest

from core import clock, texts
from members.models import Notice
from repo.market import corporate_actions
from repo.models import CorporateAction
from repo.running import amendments
from repo.settlement import reports
from tests.repo.support import again


def told(clause):
    return {notice.member.code: texts.show(notice.body) for notice in Notice.objects.filter(clause=clause)}


def notified(deal):
    return list(deal.instructions.filter(state="notified").exclude(kind="revoked"))


def agree(deal, kind, **terms):
    proposal = amendments.propose(deal, "seller", kind, **terms)
    assert notified(deal) == []
    for side, capacity in amendments.missing_consents(proposal):
        amendments.consent(deal, side, capacity)


def test_income_goes_to_an_automatic_repos_seller_and_is_claimed_only_in_a_direct_one(market, exchange_clock):
    automatic, direct = market.settle(market.automatic()), market.opened()
    exchange_clock.set("2025-04-08 11:00")

    corporate_actions.register(
        CorporateAction(security=market.security, kind="income", day=clock.today(), per_security=Decimal(10))
    )

    # 10,000,000 / (812.37 × 0.7) is 17,586 securities, rounded up.
    assert told("RR 18") == dict.fromkeys(["ALFA", "BETA"], "The issuer pays 175,860.00\xa0₸ to the seller.")
    assert (automatic.claims.count(), again(automatic).closing_amount) == (0, automatic.closing_amount)
    assert direct.claims.get().amount == 1_500_000


@pytest.mark.parametrize(("seller_votes", "voter"), [(False, "BETA"), (True, "ALFA")])
def test_the_buyer_votes_unless_the_sides_agreed_otherwise(market, seller_votes, voter):
    market.opened(seller_votes=seller_votes)

    corporate_actions.register(CorporateAction(security=market.security, kind="meeting", day=clock.today()))

    assert told("RA 38") == dict.fromkeys(["ALFA", "BETA"], f"Shareholders meet; the votes are {voter}'s.")


def test_the_depository_is_told_of_an_annulment(market):
    deal = market.opened()
    agree(deal, "annulment")

    assert [(row.kind, row.quantity, row.closing_date) for row in notified(deal)] == [
        ("annulled", 150_000, date(2025, 4, 21))
    ]


def test_the_depository_is_told_of_a_substitute(market):
    deal = market.automatic()
    agree(deal, "substitution", security=market.spare)

    # 10,000,000 / (1,000 × 0.7), rounded up.
    assert [(row.kind, row.security.code, row.quantity) for row in notified(deal)] == [
        ("substituted", "BOND", 14_286)
    ]


def test_a_broken_closing_unblocks_the_securities_of_an_automatic_repo_only(market, exchange_clock):
    automatic, direct = market.settle(market.automatic()), market.opened()
    exchange_clock.set("2025-04-21 11:00")

    for deal in (automatic, direct):
        reports.fail_due_leg(deal, "seller")

    assert [(row.kind, row.quantity) for row in notified(automatic)] == [("unblock", 17_586)]
    assert notified(direct) == []
