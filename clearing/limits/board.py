"""What is public about each series: prices, limits, shifts and open positions (PL 17)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import F, Sum
from django.http import Http404
from django.shortcuts import get_object_or_404

from clearing.limits.models import Shift
from clearing.limits.open_positions import open_after_sessions
from clearing.limits.rules.shifts import bound_working
from clearing.limits.selectors import listed_shifts
from clearing.market import days
from clearing.market.live import SeriesDay, market_on
from clearing.models import DayFlow, Series, SeriesResult
from core.rules.text import Working

HISTORY_SESSIONS = 250


@dataclass(frozen=True)
class Quote:
    """A live series on the trading day. `open_positions` are the last session's."""

    day: date
    item: SeriesDay
    shifts: list[Shift]
    open_positions: int
    volume: int

    @property
    def series(self) -> Series:
        return self.item.series

    @property
    def limit_rule(self) -> int:
        return self.series.contract_type.terms_on(self.day).limit_rule

    def working(self, figure: str) -> Working | dict[str, object]:
        """For `lower`, `upper` or `margin_rate`: the last shift that set it, or else the morning's."""
        morning, now = self.item.morning, getattr(self.item, figure)
        if now == getattr(morning, figure):
            return morning.margin_rate_working() if figure == "margin_rate" else bound_working(morning, now)
        last_first = (shift.workings.get(figure) for shift in reversed(self.shifts))
        return next(filter(None, last_first), self.shifts[-1].workings["cause"])


@dataclass(frozen=True)
class PastDay:
    """A session's price, with the bounds in which that day closed."""

    day: date
    price: Decimal
    lower: Decimal
    upper: Decimal
    open_positions: int
    result: SeriesResult


def quotes() -> dict[str, Quote]:
    """By series code."""
    day = days.trading_day()
    shifts = listed_shifts(day)
    held = open_after_sessions("series_id", session=days.last_session())
    traded = dict(DayFlow.objects.filter(day=day).values_list("series_id").annotate(total=Sum("bought")))
    return {
        code: Quote(
            day,
            item,
            [shift for shift in shifts if shift.series_id == item.series.pk],
            held.get(item.series.pk, 0),
            traded.get(item.series.pk, 0),
        )
        for code, item in market_on(day).items()
    }


def find_series(code: str) -> Series:
    """For an address: an unknown code is a 404."""
    if "\0" in code:
        raise Http404
    return get_object_or_404(Series.objects.select_related("contract_type"), code=code)


def history(series: Series) -> list[PastDay]:
    """The latest sessions, oldest first."""
    results = series.results.annotate(day=F("session__day")).order_by("-day")[:HISTORY_SESSIONS]
    held, to_tick = open_after_sessions("session_id", series=series), series.contract.to_tick
    return [
        PastDay(
            row.day,
            to_tick(row.price),
            to_tick(row.day_lower),
            to_tick(row.day_upper),
            held.get(row.session_id, 0),
            row,
        )
        for row in reversed(results)
    ]
