"""The live series, and the prices, limits and rates that each opens a day with (CR 16)."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from clearing import hooks
from clearing.models import (
    ContractTerms,
    ContractType,
    Series,
    SeriesResult,
    SeriesTerms,
    Session,
    SpreadRate,
)
from clearing.rules.initial_margin import MarginModel, SeriesRate, Spread
from clearing.rules.price_limit import DayLimits
from core.compiled import compiled
from core.fetching import share_out
from core.reading import shared
from core.rules.money import ZERO


@dataclass(frozen=True)
class SeriesDay:
    """A series on a day not yet cleared: `morning` as it opened, and the rest as shifts have left it."""

    series: Series
    morning: DayLimits
    lower: Decimal
    upper: Decimal
    # Set where a shift has raised the rate for the day (PL 10).
    raised_rate: Decimal | None

    @property
    def price(self) -> Decimal:
        """The last settlement price."""
        return self.morning.price

    @property
    def margin_rate(self) -> Decimal:
        return max(self.morning.margin_rate, self.raised_rate or ZERO)


@shared
def contract_types() -> dict[int, ContractType]:
    """By id, in code order, each with its terms."""
    terms = _all_contract_terms()
    types = {each.contract_type_id: each.contract_type for each in terms}
    share_out(list(types.values()), "terms", terms)
    return types


@compiled
def _all_contract_terms() -> QuerySet[ContractTerms]:
    return ContractTerms.objects.select_related("contract_type").order_by("contract_type__code")


@shared
def live_series(day: date) -> list[Series]:
    """Each with its terms, its type and the type's terms."""
    live, types = _live_series(day), contract_types()
    share_out(live, "terms", _terms_of_live_series())
    for series in live:
        series.contract_type = types.get(series.contract_type_id) or series.contract_type
    return live


@compiled
def _live_series(day: date) -> QuerySet[Series]:
    return Series.objects.filter(state=Series.State.LIVE).exclude(listed_on__gt=day)


@compiled
def _terms_of_live_series() -> QuerySet[SeriesTerms]:
    return SeriesTerms.objects.filter(series__state=Series.State.LIVE)


def limits_for(series: Series, day: date, price: Decimal) -> DayLimits:
    """The limits with which the series opens on `day` after settling at `price`."""
    terms, contract = series.terms_on(day), series.contract
    return DayLimits(
        contract, contract.to_tick(price), terms.price_limit, terms.price_limit_pct, terms.margin_rate
    )


@shared
def market_on(day: date) -> dict[str, SeriesDay]:
    """By series code."""
    prices = dict(_prices_before(day))
    shifts = {code: shift for found in hooks.shifted_limits(day) for code, shift in found.items()}
    market = {}
    for series in live_series(day):
        morning = limits_for(series, day, prices.get(series.pk, series.starting_price))
        now = shifts.get(series.code) or hooks.Shifted(morning.lower, morning.upper)
        market[series.code] = SeriesDay(series, morning, now.lower, now.upper, now.margin_rate)
    return market


@compiled
def _prices_before(day: date) -> QuerySet[SeriesResult, tuple[int, Decimal]]:
    earlier = Session.objects.filter(state=Session.State.COMPLETED, day__lt=day).order_by("-day")
    return SeriesResult.objects.filter(session=earlier.values("pk")[:1]).values_list("series_id", "price")


def margin_model(day: date, market: dict[str, SeriesDay]) -> MarginModel:
    """The rates in force now on `day`, for `market_on(day)`."""
    rates = {
        code: SeriesRate(item.series.contract_type.code, item.series.execution_date, item.margin_rate)
        for code, item in market.items()
    }
    types = {item.series.contract_type for item in market.values()}
    return MarginModel(
        rates,
        _spreads(day, [item.series.pk for item in market.values()]),
        {kind.code: kind.terms_on(day).maintenance_pct for kind in types},
    )


def _spreads(day: date, series_ids: list[int]) -> tuple[Spread, ...]:
    latest = {
        (min(first, second), max(first, second)): rate
        for first, second, rate in _spread_rates(day, series_ids)
    }
    return tuple(Spread(*pair, rate) for pair, rate in sorted(latest.items()) if rate is not None)


@compiled
def _spread_rates(day: date, series_ids: list[int]) -> QuerySet[SpreadRate, tuple[str, str, Decimal | None]]:
    """Those begun by the day, oldest first."""
    rows = SpreadRate.objects.filter(valid_from__lte=day, first__in=series_ids, second__in=series_ids)
    return rows.order_by("valid_from", "pk").values_list("first__code", "second__code", "rate")
