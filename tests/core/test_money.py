from decimal import Decimal as D
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.rules.money import round_money, round_to, split, split_units, to_tiyn


@pytest.mark.parametrize(
    ("value", "rounded"),
    [("0.005", "0.01"), ("-0.005", "-0.01"), ("0.0049", "0.00"), ("2.675", "2.68"), ("-0.001", "0.00")],
)
def test_halves_round_away_from_zero(value, rounded):
    assert str(round_money(D(value))) == rounded


def test_a_quotient_is_rounded_once_to_any_step():
    assert round_to(Fraction(1, 8), D("0.25")) == D("0.25")
    assert round_to(Fraction(1, 8) - Fraction(1, 10**40), D("0.25")) == 0


def test_leftovers_go_to_the_largest_remainder_then_the_lower_code():
    assert split(D("0.02"), {"C": 100, "B": 100, "A": 100, "D": 1}) == {
        "A": D("0.01"),
        "B": D("0.01"),
        "C": 0,
        "D": 0,
    }
    assert split_units(10, {"A": 1, "B": 2}) == {"A": 3, "B": 7}


def test_nothing_is_shared_without_weights():
    assert split(D(5), {}) == {}
    assert split(D(5), {"A": 0}) == {}


@given(st.integers(0, 10**15), st.dictionaries(st.text(max_size=3), st.integers(1, 10**15), min_size=1))
def test_shares_add_up_and_are_within_a_unit_of_exact(total, weights):
    shares = split_units(total, weights)

    assert sum(shares.values()) == total
    assert all(
        abs(shares[key] - Fraction(total * weights[key], sum(weights.values()))) < 1 for key in weights
    )


def test_part_of_a_tiyn_is_an_error():
    with pytest.raises(ValueError, match="whole number of tiyn"):
        to_tiyn(D("0.001"))
