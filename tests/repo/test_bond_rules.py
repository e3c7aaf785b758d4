"""Coupon dates and accrued interest, against QuantLib."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
import QuantLib as ql

from repo.rules.bonds import DAY_COUNTS, Bond

MATURITIES = [date(2028, 2, 29), date(2029, 2, 28), date(2028, 8, 31), date(2029, 4, 30), date(2028, 7, 10)]
# Two years, with a leap day and every month's end.
DAYS = [date(2023, 1, 1) + timedelta(days) for days in range(731)]


def their_bond(bond):
    end = ql.Date.from_date(bond.maturity)
    tenor, plain = ql.Period(12 // bond.coupons_per_year, ql.Months), ql.Unadjusted
    start = end - ql.Period(8, ql.Years)
    schedule = ql.Schedule(
        start, end, tenor, ql.NullCalendar(), plain, plain, ql.DateGeneration.Backward, False
    )
    counter = {
        "30/360": ql.Thirty360(ql.Thirty360.European),
        "actual/365": ql.Actual365Fixed(),
        "actual/actual": ql.ActualActual(ql.ActualActual.ISMA),
    }[bond.day_count]
    return schedule, ql.FixedRateBond(0, 100, schedule, [float(bond.coupon_pct) / 100], counter, plain)


@pytest.mark.parametrize("day_count", DAY_COUNTS)
def test_dates_and_interest_agree_with_quantlib(day_count):
    days = [day for day in DAYS if day.day >= 28 or day.day in (1, 9, 10, 11)]
    for maturity in MATURITIES:
        for per_year in (1, 2, 4, 12):
            bond = Bond(Decimal(10**6), Decimal("14.25"), per_year, maturity, day_count)
            schedule, theirs = their_bond(bond)

            assert bond.coupon_dates(DAYS[0]) == [
                each.to_date() for each in schedule if each.to_date() > DAYS[0]
            ]
            for day in days:
                expected = theirs.accruedAmount(ql.Date.from_date(day)) * 10**4
                assert float(bond.accrued(day).value) == pytest.approx(expected, abs=6e-5), (bond, day)


def test_the_market_price_is_rounded_once():
    bond = Bond(Decimal(10), Decimal("14.25"), 2, date(2028, 7, 10), "actual/365")

    # 9.85004 + 0.019520… is 9.869560…, though the rounded parts make 9.8695.
    assert bond.market_price(Decimal("98.5004"), date(2025, 7, 15)).value == Decimal("9.8696")


def test_nothing_accrues_from_maturity_or_on_a_discount_bond():
    bond = Bond(Decimal(100), Decimal(10), 2, date(2025, 7, 10), "actual/actual")
    discount = Bond(Decimal(100), Decimal(0), 1, date(2026, 7, 10), "actual/365")

    assert [bond.accrued(day).value for day in (date(2025, 7, 10), date(2026, 3, 1))] == [0, 0]
    assert bond.coupon_dates(date(2025, 7, 10)) == bond.coupon_dates(date(2026, 3, 1)) == []
    assert discount.coupon_dates(date(2025, 1, 1)) == []
    assert discount.market_price(Decimal("91.5"), date(2025, 9, 1)).value == Decimal("91.5")
