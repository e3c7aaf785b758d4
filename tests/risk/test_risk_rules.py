from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from clearing.risk.rules import backtest, stress
from clearing.risk.rules.call_price import Probe, first_change
from clearing.risk.rules.moves import moved_price
from clearing.rules.contract import Contract
from clearing.rules.price_limit import DayLimits

D = Decimal
DOLLAR = Contract(D("0.01"), D(10))


@settings(max_examples=40)
@given(
    start=st.integers(-150, 300),
    quantity=st.integers(-3, 3),
    balance=st.integers(-500, 3000),
    limit_pct=st.integers(1, 70),
    share=st.sampled_from([D("0.75"), D(1)]),
    direction=st.sampled_from([-1, 1]),
)
def test_the_search_finds_what_trying_every_tick_finds(start, quantity, balance, limit_pct, share, direction):
    def probe(ticks):
        price = (start + direction * ticks) * DOLLAR.tick
        initial = abs(quantity) * DayLimits(DOLLAR, price, limit_pct=D(limit_pct)).margin_rate
        return Probe(D(balance + direction * ticks * quantity * 10), initial, initial * share, price < 0)

    called = probe(0).is_called
    assert first_change(probe, 200) == next((n for n in range(201) if probe(n).is_called != called), None)


def test_a_call_that_lasts_one_tick_is_found():
    def probe(ticks):
        floor = D(1000 - 15 * (ticks // 38))
        return Probe(D(1370 - 10 * ticks), floor * 2, floor)

    assert [probe(n).is_called for n in (36, 37, 38, 39)] == [False, True, False, True]
    assert first_change(probe, 10_000) == 37


def test_a_rise_raises_a_negative_price():
    assert moved_price(DOLLAR, D(-40), D(10)) == D(-36)


def test_the_smallest_size_is_the_first_though_larger_ones_are_covered():
    assert stress.smallest_size(lambda size: D("12.34") <= size < 30 or size > 150, D(200)) == D("12.34")
    assert stress.smallest_size(lambda size: True, D(200)) == 0
    assert stress.smallest_size(lambda size: False, D(200)) is None


def test_an_old_debt_counts_less_what_tonights_gain_repays():
    resources = stress.Resources(
        {"A": D(0), "B": D(100)}, {"A": {"X": D(70)}}, {"A": {"X": D(5)}}, frozenset(), D(0)
    )
    (failure,) = stress.failures({"A": {"X": D(30)}, "B": {"X": D(-30)}}, resources)
    assert (failure.member, failure.debt, failure.beyond_own) == ("A", 40, 35)


@settings(max_examples=40)
@given(st.lists(st.integers(100, 900), min_size=2, max_size=30), st.integers(50, 100))
def test_the_proposal_is_the_least_limit_that_covers_the_share(levels, confidence):
    prices = [(date(2020, 1, 1) + timedelta(n), D(level)) for n, level in enumerate(levels)]

    def covers(limit):
        moves = backtest.replay(prices, DayLimits(DOLLAR, D(500), limit))
        return 100 * sum(not move.beats_rate for move in moves) >= confidence * len(moves)

    limit = backtest.propose(prices, DayLimits(DOLLAR, D(500), D(10)), D(confidence)).limits.limit
    assert covers(limit)
    assert limit == DOLLAR.tick or not covers(limit - DOLLAR.tick)
