"""The market as the next session would find it if trading closed now. It reads sums, never trades."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from django.db.models import QuerySet, Sum

from clearing.limits.stamp import current_stamp
from clearing.market import days
from clearing.market.live import SeriesDay, limits_for, margin_model, market_on
from clearing.market.positions import Holding
from clearing.models import DayFlow, SuppliedPrice
from clearing.rules.contract import Contract
from clearing.rules.initial_margin import MarginModel
from clearing.rules.price_limit import DayLimits
from clearing.rules.settlement_price import PriceEvidence, settlement_price
from clearing.rules.variation_margin import variation_margin
from clearing.session.prices import applied_rate, executes_on, standing_quotes, supplied_prices
from core import calendar
from core.compiled import compiled
from core.reading import is_reading, shared
from core.rules.money import ZERO
from core.rules.text import Working

# By series code.
Holdings = Mapping[str, Holding]
# The series as they stand, their limits for the next day at the same prices, and the rates in force.
_Terms = tuple[dict[str, SeriesDay], dict[str, DayLimits], MarginModel]


@dataclass(frozen=True)
class SeriesTonight:
    """`supposed` is a settlement price that takes the place of the one that the evidence gives."""

    today: SeriesDay
    evidence: PriceEvidence
    next_terms: DayLimits
    executes: bool
    supposed: Working | None = None

    @property
    def contract(self) -> Contract:
        return self.next_terms.contract

    @property
    def contract_type(self) -> str:
        return self.today.series.contract_type.code

    @cached_property
    def price_working(self) -> Working:
        return self.supposed or settlement_price(self.contract, self.evidence).working

    @property
    def price(self) -> Decimal:
        return self.price_working.result

    def rate_at(self, price: Decimal) -> Working:
        ordinary = replace(self.next_terms, price=price).margin_rate_working()
        return applied_rate(ordinary, self.today.raised_rate)

    def variation_at(self, price: Decimal, held: Holding) -> Decimal:
        return variation_margin(self.contract, price, self.today.price, held.opening, held.traded, held.cost)


@dataclass(frozen=True)
class Tonight:
    day: date
    series: Mapping[str, SeriesTonight]
    todays_model: MarginModel

    @cached_property
    def prices(self) -> dict[str, Decimal]:
        return {code: item.price for code, item in self.series.items()}

    @cached_property
    def model(self) -> MarginModel:
        rates = {code: item.rate_at(item.price).result.amount for code, item in self.series.items()}
        return self.todays_model.with_rates(rates)

    def changed(self, series: Mapping[str, SeriesTonight]) -> "Tonight":
        return replace(self, series={**self.series, **series})

    def closing(self, held: Holdings) -> dict[str, int]:
        return {code: 0 if self.series[code].executes else item.net for code, item in held.items()}

    def variation_by_type(self, held: Holdings, prices: Mapping[str, Decimal]) -> dict[str, Decimal]:
        by_type: dict[str, Decimal] = defaultdict(Decimal)
        for code, holding in held.items():
            item = self.series[code]
            by_type[item.contract_type] += item.variation_at(prices[code], holding)
        return by_type


def next_session_day() -> date:
    """The day being traded, or an earlier one whose trades still wait for their session."""
    return min([days.trading_day(), *(day for day, _series in _uncleared_sums())])


@shared
def _uncleared_sums() -> dict[tuple[date, int], list[Decimal]]:
    """The volume and the value traded, by day and series id."""
    return {(day, pk): sums for day, pk, *sums in _sums_after(days.cleared_through())}


@compiled
def _sums_after(day: date) -> QuerySet[DayFlow, Any]:
    flows = DayFlow.objects.filter(day__gt=day)
    return flows.values_list("day", "series_id").annotate(Sum("bought"), Sum("bought_value"))


def read_tonight(*, any_supplied: bool = True) -> Tonight:
    """A series that executes and has no final price yet is priced like any other.

    A caller that knows of no supplied price spares the query for them with `any_supplied=False`.
    """
    day = next_session_day()
    next_day, quotes, traded = calendar.next_working_day(day), standing_quotes(day), _uncleared_sums()
    # Only a page that reads one snapshot can be sure that the terms it finds belong to the stamp.
    stamp = current_stamp() if is_reading() else None
    market, next_terms, model = _remembered_terms(stamp, day, next_day) if stamp else _terms(day, next_day)
    finals = supplied_prices(day, SuppliedPrice.Kind.FINAL) if any_supplied else {}
    theoretical = supplied_prices(day, SuppliedPrice.Kind.THEORETICAL) if any_supplied else {}
    series = {}
    for code, item in market.items():
        volume, value = traded.get((day, item.series.pk), (0, ZERO))
        bid, offer = quotes.get(item.series.pk, (None, None))
        executes = executes_on(item, day)
        final = finals.get(code) if executes else None
        evidence = PriceEvidence(item.price, int(volume), value, bid, offer, theoretical.get(code), final)
        series[code] = SeriesTonight(item, evidence, next_terms[code], executes)
    return Tonight(day, series, model)


@lru_cache(maxsize=1)
def _remembered_terms(stamp: str, day: date, next_day: date) -> _Terms:
    return _terms(day, next_day)


def _terms(day: date, next_day: date) -> _Terms:
    """It may read only tables that the stamp watches."""
    market = market_on(day)
    next_terms = {code: limits_for(item.series, next_day, item.price) for code, item in market.items()}
    return market, next_terms, margin_model(day, market)
