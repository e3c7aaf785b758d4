from decimal import Decimal

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.dated_settings import Setting


def _percent(
    key: str, label: StrOrPromise, default: int, clause: str, assumed: bool = False
) -> Setting[Decimal]:
    return Setting(f"makers.{key}", label, Decimal(default), clause, assumed, maximum=100)


def _count(key: str, label: StrOrPromise, default: int, clause: str, maximum: int = 10**6) -> Setting[int]:
    return Setting(f"makers.{key}", label, default, clause, minimum=1, maximum=maximum)


def _tenge(key: str, label: StrOrPromise, default: str) -> Setting[Decimal]:
    return Setting(f"makers.{key}", label, Decimal(default), "MM 2.2", maximum=10**6)


# By the series' term in months.
LEAST_SIZE = {
    3: _count("size.3m", _("Least quote, three-month futures"), 100, "MM 1.1, 2.1"),
    6: _count("size.6m", _("Least quote, six-month futures"), 50, "MM 1.1, 2.1"),
}
# By the term: in a normal market, and in a volatile one.
STOCK_SPREAD = {
    3: (
        _percent("stock.3m.normal", _("Widest spread, three-month stock futures, normal, %"), 4, "MM 1.2"),
        _percent(
            "stock.3m.volatile", _("Widest spread, three-month stock futures, volatile, %"), 6, "MM 1.2"
        ),
    ),
    6: (
        _percent("stock.6m.normal", _("Widest spread, six-month stock futures, normal, %"), 5, "MM 1.2"),
        _percent("stock.6m.volatile", _("Widest spread, six-month stock futures, volatile, %"), 8, "MM 1.2"),
    ),
}
CURRENCY_SPREAD = {
    3: (
        _tenge("currency.3m.normal", _("Widest spread, three-month currency futures, normal"), "0.5"),
        _tenge("currency.3m.volatile", _("Widest spread, three-month currency futures, volatile"), "1"),
    ),
    6: (
        _tenge("currency.6m.normal", _("Widest spread, six-month currency futures, normal"), "0.8"),
        _tenge("currency.6m.volatile", _("Widest spread, six-month currency futures, volatile"), "1.6"),
    ),
}
DISTANCE_PCT = _percent("distance_pct", _("Farthest quote from the last trade, %"), 30, "MM 1.4, 2.4")

TIME_PCT = _percent("time_pct", _("Time in compliance that earns a discount, %"), 80, "", assumed=True)
NORMAL_DISCOUNT = _percent("discount.normal", _("Discount for the normal spread, %"), 50, "MM 1.3, 2.3")
VOLATILE_DISCOUNT = _percent("discount.volatile", _("Discount for the volatile spread, %"), 30, "MM 1.3, 2.3")

LONG_DAYS = _count("long_move.days", _("Volatility test 1: trading days"), 5, "MM 3.3(1)", 250)
LONG_PCT = _percent("long_move.pct", _("Volatility test 1: move, % of the limit"), 50, "MM 3.3(1)")
SHORT_DAYS = _count("short_move.days", _("Volatility test 2: trading days"), 3, "MM 3.3(2)", 250)
SHORT_PCT = _percent("short_move.pct", _("Volatility test 2: move, % of the limit"), 70, "MM 3.3(2)")
VOLUME_DAYS = _count("volume.days", _("Volatility test 3: trading days"), 5, "MM 3.3(3)", 250)
VOLUME_TIMES = _count("volume.times", _("Volatility test 3: times the least quote"), 10, "MM 3.3(3)")

FEE = Setting("fees.per_contract", _("Futures fee per contract"), Decimal(0), assumed=True, maximum=10**6)
DAYS_TO_PAY = Setting(
    "fees.days_to_pay", _("Working days to pay futures fees"), 5, assumed=True, minimum=1, maximum=60
)
