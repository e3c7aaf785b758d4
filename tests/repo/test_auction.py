from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection

from core import clock
from core.refusals import Refusal
from members.models import Suspension
from repo.market.eligibility import Principal
from repo.models import Deal, Order
from repo.trading import auction, book, offers
from repo.verification import repo_figures
from tests.repo.support import Market, again
from tests.support.factories import make_decision


def at_once(*calls):
    """Each call in its own thread and connection. Gives results or refusals."""
    start, now = Barrier(len(calls)), clock.now()

    def run(call):
        try:
            with clock.frozen(now):
                connection.ensure_connection()
                start.wait()
                return call()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def test_orders_that_arrive_at_once_neither_overfill_nor_miss_each_other(transactional_db, exchange_clock):
    exchange_clock.set("2025-04-07 11:00")
    market = Market()
    market.order("BETA", "lend", 2_500_000)
    borrow = [lambda: market.order("ALFA", "borrow", 1_000_000)] * 6
    lend = [lambda: market.order("GAMA", "lend", 1_000_000)] * 2

    at_once(*borrow, *lend)

    assert sum(deal.matched_amount for deal in Deal.objects.all()) == 4_500_000
    assert book.levels(market.instrument, "lend", None) == []
    assert [level.amount for level in book.levels(market.instrument, "borrow", None)] == [1_500_000]
    assert list(repo_figures(date.min)) == []

    resting = market.order("BETA", "borrow", 1_000_000, "20")
    cancelled, lender = at_once(
        lambda: auction.cancel(resting), lambda: market.order("GAMA", "lend", 1_000_000, "19")
    )

    assert (isinstance(cancelled, Refusal), lender.state) in [(True, "filled"), (False, "resting")]


def test_a_lender_meets_the_highest_bid_first_at_the_bids_rate(market):
    market.order("ALFA", "borrow", 1_000_000, "15")
    market.order("GAMA", "borrow", 1_000_000, "16")
    market.order("GAMA", "borrow", 1_000_000, "13")

    order = market.order("BETA", "lend", 3_000_000, "14")

    assert [(deal.seller.code, deal.rate) for deal in Deal.objects.order_by("pk")] == [
        ("GAMA", 16),
        ("ALFA", 15),
    ]
    assert (order.state, order.remaining) == (Order.State.RESTING, 1_000_000)
    assert [(each.term, each.rate.value) for each in book.term_rates(clock.today())] == [
        (14, Decimal("15.5"))
    ]


def test_a_suspended_member_cannot_trade_and_its_orders_are_passed_over(market):
    resting, offer = market.order("BETA", "lend", 1_000_000), market.offer("BETA", "ALFA")
    Suspension.objects.create(
        member=market.members["BETA"], ground="unpaid", decision=make_decision(), starts_on=clock.today()
    )

    market.order("ALFA", "borrow", 1_000_000)

    assert again(resting).remaining == 1_000_000
    for attempt in (
        lambda: market.order("BETA", "lend", 5),
        market.offer,
        lambda: market.offer("BETA", "GAMA"),
    ):
        with pytest.raises(Refusal, match="BETA may not trade"):
            attempt()
    with pytest.raises(Refusal, match="no longer stands"):
        offers.accept(offer, Principal(market.accounts["ALFA"]))


def test_verification_notices_a_changed_figure(market):
    deal = market.settle(market.automatic())
    Deal.objects.filter(pk=deal.pk).update(quantity=1, matched_amount=1)

    assert len(list(repo_figures(date.min))) == 4
