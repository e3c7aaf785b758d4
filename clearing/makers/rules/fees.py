"""The maker's discount (MM 1.3, 2.3), and a day's fee."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from clearing.makers.rules.quotes import Measured
from core.rules.money import percent_of
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


def share_pct(part: timedelta, whole: timedelta) -> Decimal:
    """Rounded down to two places, so that a near miss never shows as the threshold."""
    return Decimal(part * 10_000 // whole if whole else 0).scaleb(-2)


def duration(length: timedelta) -> str:
    """Hours, minutes and seconds, with the fraction of a second if there is one."""
    return str(length).rstrip("0") if length.microseconds else str(length)


def discount(measured: Measured, needed_pct: Decimal, normal_pct: Decimal, volatile_pct: Decimal) -> Working:
    """In % of the fee. Times are compared exactly. In a normal market the two times are the same."""

    def is_enough(time: timedelta) -> bool:
        unit = timedelta.resolution
        return bool(time) and Fraction(time // unit, measured.trading // unit) * 100 >= needed_pct

    if is_enough(measured.within_normal):
        formula, earned = _("The maker complied within the normal spread for long enough"), normal_pct
    elif is_enough(measured.complied):
        formula, earned = _("The maker complied for long enough only with the volatile spread"), volatile_pct
    else:
        formula, earned = _("The maker did not comply for long enough"), Decimal(0)
    return Working(
        formula,
        "MM 1.3, 2.3",
        earned,
        [
            (_("Trading time"), duration(measured.trading)),
            (_("Time in compliance"), duration(measured.complied)),
            (_("In compliance, %"), share_pct(measured.complied, measured.trading)),
            (_("Within the normal spread, %"), share_pct(measured.within_normal, measured.trading)),
            (_("Time in compliance that earns a discount, %"), needed_pct),
        ],
    )


def fee(bought: int, sold: int, rate: Decimal, discount_pct: Decimal) -> Working[Tenge]:
    """In tenge, for one series and day, rounded once to the tiyn."""
    return Working(
        _("(Bought + sold) × the fee per contract, less the market maker's discount"),
        "MM 1.3, 2.3" if discount_pct else "",
        Tenge(percent_of((bought + sold) * Fraction(rate), 100 - discount_pct)),
        [
            (_("Bought"), bought),
            (_("Sold"), sold),
            (_("Futures fee per contract"), rate),
            (_("Discount, %"), discount_pct),
        ],
    )
