from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from clearing.rules.contract import Contract
from clearing.rules.initial_margin import MarginModel, SeriesRate, Spread
from clearing.rules.margin_call import top_up
from clearing.rules.price_limit import DayLimits
from clearing.rules.settlement import settle
from clearing.rules.settlement_price import PriceEvidence, settlement_price
from clearing.rules.variation_margin import variation_margin

DOLLAR = Contract(D("0.01"), D(10))


@pytest.mark.parametrize(
    ("evidence", "price", "source"),
    [
        ({"final": D(0), "volume": 1, "value": D(7)}, "0", "final"),
        ({"volume": 2, "value": D("-75.25"), "best_bid": D(600)}, "-37.63", "trades"),
        ({"best_bid": D("500.01"), "best_offer": D(510)}, "500.01", "bid"),
        ({"best_offer": D("499.99"), "theoretical": D(1)}, "499.99", "offer"),
        ({"best_bid": D(500), "best_offer": D("500.01")}, "500.01", "midpoint"),
        ({"best_bid": D(500), "theoretical": D(0)}, "0", "theoretical"),
        ({"best_offer": D(500)}, "500", "previous"),
    ],
)
def test_the_first_source_that_applies_sets_the_price(evidence, price, source):
    found = settlement_price(DOLLAR, PriceEvidence(D(500), **evidence))

    assert (found.price, found.source) == (D(price), source)


def test_a_point_value_that_never_ends_loses_no_tiyn():
    thirds = Contract(D("0.03"), D(10))

    assert variation_margin(thirds, D("9.03"), D(9), 10**9, 0, D(0)) == 10**10


@pytest.mark.parametrize(("price", "limit"), [("-37.63", "0.75"), ("0", "0.01"), ("500.25", "10.01")])
def test_a_percentage_limit_is_on_the_absolute_price_and_at_least_a_tick(price, limit):
    limits = DayLimits(DOLLAR, D(price), limit_pct=D(2))

    assert (limits.lower, limits.upper) == (D(price) - D(limit), D(price) + D(limit))
    assert limits.margin_rate == D(limit) * 2000


def test_the_boards_rate_replaces_the_ordinary_one():
    assert DayLimits(DOLLAR, D(500), fixed_limit=D(10), board_rate=D(15000)).margin_rate == 15000


def model(*spreads):
    rates = {
        code: SeriesRate("T", date(2025, month, 15), D(100)) for code, month in (("A", 3), ("B", 6), ("C", 9))
    }
    return MarginModel(
        rates, tuple(Spread(first, second, D(rate)) for first, second, rate in spreads), {"T": D(75)}
    )


def test_the_pairing_that_saves_most_is_used_first():
    assert model(("A", "B", 40), ("A", "C", 10)).initial_margin({"A": 1, "B": -1, "C": -1}) == 20 + 100


def test_equal_savings_go_to_the_earlier_dates():
    working = model(("A", "C", 10), ("B", "A", 10)).margin({"A": 1, "B": -1, "C": -1}).initial_working

    assert working.inputs[0][0].values["first"] == "B"
    assert working.inputs[1][0].values["series"] == "C"


def test_a_pairing_that_saves_nothing_and_positions_on_one_side_are_not_paired():
    assert model(("A", "B", 150)).initial_margin({"A": 1, "B": -1}) == 200
    assert model(("A", "B", 10)).initial_margin({"A": 1, "B": 1}) == 200


def test_maintenance_margin_is_rounded_for_each_type():
    rates = {code: SeriesRate(code, date(2025, 6, 16), D("0.01")) for code in "AB"}

    assert MarginModel(rates, (), {"A": D(50), "B": D(50)}).margin({"A": 1, "B": 1}).maintenance == D("0.02")


@given(st.dictionaries(st.sampled_from("ABC"), st.integers(-1000, 1000)))
def test_the_quick_sum_the_working_and_the_stored_model_agree(positions):
    margins = model(("A", "B", 40), ("A", "C", 10), ("B", "C", 30))
    explained = MarginModel.from_json(margins.to_json()).margin(positions)

    assert margins.initial_margin(positions) == explained.initial
    assert explained.initial == sum(part.amount for _label, part in explained.initial_working.inputs)
    assert explained.initial <= model().initial_margin(positions)


@pytest.mark.parametrize(("margin", "debt", "called"), [("75.01", 0, 0), ("75", 0, 25), ("80", 5, 25)])
def test_a_call_comes_at_or_below_the_maintenance_margin(margin, debt, called):
    assert top_up(D(100), D(75), D(margin), D(debt)) == called


def test_a_debt_is_booked_to_the_types_in_which_the_debtor_lost():
    variation = {"A": {"X": D(-300), "Y": D(-100), "Z": D(50)}, "B": {"X": D(300), "Y": D(100), "Z": D(-50)}}

    debt = settle(variation, {"A": D(150)}).debts["A"]

    assert (debt.by_claimant, debt.by_type) == ({"B": 200}, {"X": 150, "Y": 50})


@given(st.lists(st.tuples(st.integers(-(10**6), 10**6), st.integers(0, 10**6)), min_size=1, max_size=8))
def test_settlement_moves_no_more_than_payers_hold_and_loses_nothing(members):
    members.append((-sum(amount for amount, _margin in members), 0))
    variation = {f"M{number}": {"T": D(amount) / 100} for number, (amount, _margin) in enumerate(members)}
    margins = {f"M{number}": D(margin) / 100 for number, (_amount, margin) in enumerate(members)}

    result = settle(variation, margins)

    assert sum(result.cash.values()) == 0
    for code, net in result.net.items():
        claims = sum(debt.by_claimant.get(code, 0) for debt in result.debts.values())
        owed = result.debts[code].amount if code in result.debts else 0
        assert result.cash[code] + claims - owed == net
        assert margins[code] + result.cash[code] >= 0
        assert net < 0 or result.cash[code] >= 0
