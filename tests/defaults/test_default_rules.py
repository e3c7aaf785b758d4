from datetime import timedelta
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.defaults.rules.liquidation import NoonTest, forced_transfer, order_price
from clearing.defaults.rules.penalty import days_begun, late_penalty
from clearing.defaults.rules.waterfall import reserve_cap, run_waterfall


def fx(**amounts):
    return {code: {"FX": D(amount)} for code, amount in amounts.items()}


def drawn(outcome):
    return {draw.member: draw.amount for draw in outcome.draws}


def test_with_one_defaulter_nobody_pays_an_empty_accounts_share():
    outcome = run_waterfall(fx(Z=1000), fx(Z=100), fx(A=0, B=5000, C=5000), D(50))

    assert drawn(outcome) == {"B": 300, "C": 300}
    assert (outcome.total("reserve"), outcome.total("uncovered")) == (50, 250)


def test_with_two_defaulters_contributions_are_drawn_again_after_the_reserve():
    outcome = run_waterfall(fx(Y=300, Z=600), {}, fx(A=0, B=350, C=5000), D(30))

    assert drawn(outcome) == {"B": 350, "C": 520}
    assert [(cover.members, cover.reserve) for cover in outcome.covers] == [(290, 10), (580, 20)]


def test_a_defaulter_covered_by_its_own_contribution_does_not_count_as_a_second():
    outcome = run_waterfall(fx(Y=100, Z=900), fx(Y=100), fx(A=0, B=5000), D(0))

    assert drawn(outcome) == {"B": 450}


def test_the_reserves_cap_is_rounded_down():
    assert reserve_cap(D("100.03"), D(25)) == D("25.00")


money = st.integers(0, 2000).map(lambda tiyn: D(tiyn) / 100)


def holdings(codes):
    return st.dictionaries(st.sampled_from(codes), st.dictionaries(st.sampled_from(["FX", "IX"]), money))


@given(holdings("XYZ"), holdings("XYZ"), holdings("ABCD"), money)
def test_a_waterfall_takes_only_what_is_there_and_books_all_of_it(debts, own, active, reserve):
    outcome = run_waterfall(debts, own, active, reserve)

    assert outcome.total("reserve") <= reserve
    assert outcome.total("reserve") == reserve or not outcome.total("uncovered")
    assert all(draw.amount <= active[draw.member][draw.fund] for draw in outcome.draws)
    for cover in outcome.covers:
        assert min(cover.own, cover.members, cover.reserve, cover.uncovered) >= 0
        assert cover.own == min(cover.debt, own.get(cover.defaulter, {}).get(cover.fund, 0))
    for fund in ("FX", "IX"):
        booked = sum(cover.members for cover in outcome.covers if cover.fund == fund)
        assert booked == sum(draw.amount for draw in outcome.draws if draw.fund == fund)


@pytest.mark.parametrize(
    ("hours", "penalty"), [(-5, 0), (0, 0), (0.001, 1000), (24, 1000), (71, 3000), (73, 4000)]
)
def test_a_penalty_runs_for_each_day_begun(hours, penalty):
    days = days_begun(timedelta(hours=hours))

    assert late_penalty(D(1_000_000), days, D("0.1")).result.amount == penalty


@pytest.mark.parametrize(
    ("margin", "result", "debt", "overdue", "lacking"),
    [(100, 0, 0, 0, 0), (100, -1, 0, 0, 1), (99, 50, 0, 0, 1), (500, 0, 7, 0, D("0.01")), (500, 0, 0, 9, 9)],
)
def test_the_noon_test_counts_losses_but_not_gains(margin, result, debt, overdue, lacking):
    test = NoonTest(D(margin), D(result), D(100), D(debt), D(overdue))

    assert (test.passed, test.lacking) == (not lacking, lacking)


@pytest.mark.parametrize(
    ("buying", "quantity", "book", "price"),
    [
        (True, 10, [(503, 5), (501, 10)], 501),
        (True, 11, [(503, 5), (501, 10)], 503),
        (True, 99, [(503, 5), (501, 10)], 503),
        (True, 11, [(509, 5), (501, 10)], 505),
        (False, 6, [(497, 5), (499, 5), (496, 5)], 497),
        (False, 6, [], 495),
    ],
)
def test_a_liquidation_order_is_priced_against_the_book_within_the_limits(buying, quantity, book, price):
    assert order_price(buying, quantity, book, D(490), D(495), D(505)).result == price


def test_positions_go_only_to_the_opposite_side():
    taken = forced_transfer(-5, {"A": 4, "B": 4, "C": -3, "D": 0})

    assert {member: working.result for member, working in taken.items()} == {"A": -3, "B": -2}
