"""A bond's coupons, accrued interest and price in tenge. The method is assumed, after KASE's notices."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

from core.rules.text import Input, Working
from core.rules.text import gettext_noop as _
from repo.rules.figures import Figure, four_places

THIRTY_360, ACTUAL_365, ACTUAL_ACTUAL = DAY_COUNTS = ("30/360", "actual/365", "actual/actual")
# Those that divide a year into whole months.
COUPONS_PER_YEAR = (1, 2, 3, 4, 6, 12)


@dataclass(frozen=True)
class Bond:
    """A discount bond has a coupon rate of zero."""

    nominal: Decimal
    coupon_pct: Decimal
    coupons_per_year: int
    maturity: date
    day_count: str

    @property
    def coupon(self) -> Fraction:
        """Tenge on each bond, unrounded."""
        return self._yearly_interest / self.coupons_per_year

    def coupon_dates(self, after: date) -> list[date]:
        """Earliest first, up to maturity. They are not moved off days off."""
        count = self._coupons_after(after) if self.coupon_pct else 0
        return [self._coupon_date(back) for back in reversed(range(count))]

    def accrued(self, day: date) -> Figure:
        """Tenge on each bond, shown to 4 decimals. Zero on a coupon date, and from maturity."""
        last, days, year = self._accrual(day)
        shown = four_places(self._exact_accrued(day))
        inputs: list[Input] = [
            (_("Nominal"), self.nominal),
            (_("Coupon rate, %"), self.coupon_pct),
            (_("Last coupon date"), last),
            (_("Day count"), self.day_count),
            (_("Days, n"), days),
            (_("Days in the year, T"), year),
        ]
        return Figure(shown, Working(_("Nominal × coupon rate / 100 × n / T"), "", shown, inputs))

    def market_price(self, clean_price: Decimal, day: date) -> Figure:
        """Tenge, rounded once to 4 decimals. The clean price is in % of the nominal."""
        price = four_places(Fraction(self.nominal) * Fraction(clean_price) / 100 + self._exact_accrued(day))
        inputs: list[Input] = [
            (_("Nominal"), self.nominal),
            (_("Clean price, %"), clean_price),
            (_("Accrued interest"), self.accrued(day).value),
            (_("Date"), day),
        ]
        return Figure(price, Working(_("Nominal × clean price / 100 + accrued interest"), "", price, inputs))

    @property
    def _yearly_interest(self) -> Fraction:
        return Fraction(self.nominal) * Fraction(self.coupon_pct) / 100

    def _exact_accrued(self, day: date) -> Fraction:
        _last, days, year = self._accrual(day)
        return self._yearly_interest * days / year

    def _accrual(self, day: date) -> tuple[date, int, int]:
        """The last coupon date, the days since it, and the days that make a year."""
        day = min(day, self.maturity)
        back = self._coupons_after(day)
        last = self._coupon_date(back)
        if self.day_count == THIRTY_360:
            return last, 30 * _months(last, day) + min(day.day, 30) - min(last.day, 30), 360
        if self.day_count == ACTUAL_365:
            return last, (day - last).days, 365
        return last, (day - last).days, (self._coupon_date(back - 1) - last).days * self.coupons_per_year

    def _coupon_date(self, back: int) -> date:
        """Each is counted from maturity itself, so a short month does not shift those before it."""
        return self.maturity - relativedelta(months=back * 12 // self.coupons_per_year)

    def _coupons_after(self, day: date) -> int:
        back = max(_months(day, self.maturity) * self.coupons_per_year // 12, 0)
        return back + 1 if self._coupon_date(back) > day else back


def _months(first: date, last: date) -> int:
    return 12 * (last.year - first.year) + last.month - first.month
