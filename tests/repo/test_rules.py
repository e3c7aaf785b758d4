from datetime import date
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from repo.rules import automatic, cover, direct, penalties

prices = st.decimals("0.01", "100000", places=4)
sums = st.decimals("1", "1000000000", places=2)


def test_the_year_is_that_of_the_opening():
    assert direct.year_length(date(2024, 12, 31)) == 366
    assert direct.rate(Decimal(100), Decimal(101), 30, 366).value == Decimal("12.2000")


def test_a_half_is_rounded_away_from_zero():
    assert direct.opening_price(Decimal("0.0025"), Decimal(-50)).value == Decimal("0.0013")
    assert direct.amount(1, Decimal("0.0050")).value == Decimal("0.01")


@given(prices, prices, st.integers(1, 365))
def test_the_unrounded_rate_leads_back_to_the_closing_price(opening, closing, days):
    assert (
        direct.closing_price_at(opening, direct.exact_rate(opening, closing, days, 365), days, 365) == closing
    )


@given(sums, prices)
def test_a_lot_covers_the_amount_by_less_than_one_price(amount, price):
    assert 0 <= automatic.lot(amount, price).quantity * price - amount < price


@given(prices, sums)
def test_compensation_restores_the_cover_to_half_a_tiyn(price, opening_amount):
    before = cover.Cover(1000, price, Decimal(-20), opening_amount, Decimal(0))
    paid = before.compensation().value * (1 if before.surplus > 0 else -1)

    assert abs(cover.Cover(1000, price, Decimal(-20), opening_amount, paid).surplus) <= Fraction(1, 200)


def test_the_risk_level_is_compared_with_the_unrounded_deviation():
    def at(price):
        return cover.Cover(1, Decimal(price), Decimal(0), Decimal(1_000_000), Decimal(0))

    assert at("950000").reaches(Decimal(5))
    assert at("950000.01").deficit().value == -5
    assert not at("950000.01").reaches(Decimal(5))


def test_interest_on_compensation_is_rounded_once():
    day, payment = date(2025, 4, 7), Decimal("10.00")

    assert cover.held_interest([(day, payment)] * 3, date(2025, 4, 8), Fraction(15), 365).value == Decimal(
        "0.01"
    )


def test_compensation_enters_the_penalty_only_against_the_side_at_fault():
    fallen = cover.Cover(100, Decimal(7), Decimal(-20), Decimal(1000), Decimal(-100))

    def penalty(by_seller):
        return penalties.broken_closing(fallen, Fraction(5), Decimal(5), 73, 365, by_seller=by_seller).value

    assert (penalty(True), penalty(False)) == (220, 20)


def test_money_pays_the_obligation_before_the_charge():
    payments = [(date(2025, 4, 3), Decimal(600)), (date(2025, 4, 5), Decimal(401))]

    left = penalties.balance(
        Decimal(1000), payments, Fraction(15, 100), date(2025, 4, 1), date(2025, 5, 1), ""
    )

    assert (left.obligation, left.charge.value, left.charge_left) == (0, Decimal("4.20"), Decimal("3.20"))
