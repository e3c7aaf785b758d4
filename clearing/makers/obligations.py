"""What is asked of a maker in a series on a day (MM 1, 2)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import EarlyEnd
from clearing.makers import rule_settings
from clearing.makers.models import Condition, MarketState
from clearing.makers.rules.quotes import Requirements
from clearing.market import listing
from clearing.models import ContractType, Series
from core import calendar
from core.rules.text import Text

TERMS = (3, 6)
QUARTER_MONTHS = (3, 6, 9, 12)


@dataclass(frozen=True)
class Obligation:
    months: int
    market: Condition
    rules: Requirements

    def described(self) -> list[dict[str, Any]]:
        rules = self.rules
        unit = _("%(spread)s%% of the bid") if rules.spread_is_pct else _("%(spread)s tenge")
        facts = [
            (_("Term, months"), self.months),
            (_("Least quote"), rules.least_size),
            (_("Widest spread"), Text(unit, spread=rules.spread)),
            (_("Farthest quote from the last trade, %"), rules.distance_pct),
        ]
        if self.market == Condition.VOLATILE:
            facts.append((_("Normal spread"), Text(unit, spread=rules.normal_spread)))
        return [{"label": label, "value": value} for label, value in facts]


def market_state(series: Series, day: date) -> Condition:
    return market_states([series], day)[series]


def market_states(series: Sequence[Series], day: date) -> dict[Series, Condition]:
    """Normal unless the Board has said otherwise (MM 3.1)."""
    declared = MarketState.objects.filter(series__in=series, valid_from__lte=day).reverse()
    latest = dict(declared.values_list("series", "market"))
    return {each: Condition(latest.get(each.pk, Condition.NORMAL)) for each in series}


def quarterly(contract_type: ContractType) -> list[Series]:
    return _quarterly_by_type({contract_type})[contract_type]


def _quarterly_by_type(types: set[ContractType]) -> dict[ContractType, list[Series]]:
    """A series that is ended early keeps the place of its first date."""
    ended = EarlyEnd.objects.filter(series__contract_type__in=types).order_by("-pk")
    planned = dict(ended.values_list("series_id", "planned_date"))
    dated = defaultdict(list)
    for series in Series.objects.filter(contract_type__in=types).select_related("contract_type"):
        dated[series.contract_type].append((planned.get(series.pk, series.execution_date), series))
    return {each: _quarterly(each, dated[each]) for each in types}


def _quarterly(contract_type: ContractType, dated: list[tuple[date, Series]]) -> list[Series]:
    """In order of execution. Of several series in a quarter's last month, the nearest to the usual date."""

    def days_off(executes: date) -> int:
        return abs(
            (executes - listing.quarterly_series(contract_type, executes.year, executes.month)[1]).days
        )

    by_month: dict[date, Series] = {}
    for executes, series in sorted(dated, key=lambda pair: days_off(pair[0])):
        if executes.month in QUARTER_MONTHS:
            by_month.setdefault(executes.replace(day=1), series)
    return [by_month[month] for month in sorted(by_month)]


def obligation(series: Series, day: date) -> Obligation | None:
    """None unless the series is one of the two nearest quarterly ones that trade on the day."""
    return of_each([series], day)[series]


def of_each(series: Sequence[Series], day: date) -> dict[Series, Obligation | None]:
    by_type = _quarterly_by_type({each.contract_type for each in series})
    return {
        each: _obligation(each, day, by_type[each.contract_type], market)
        for each, market in market_states(series, day).items()
    }


def _obligation(series: Series, day: date, quarters: list[Series], market: Condition) -> Obligation | None:
    listed = [each for each in quarters if (each.listed_on or day) <= day]
    ahead = [each for each in listed if day < each.execution_date]
    months = dict(zip(ahead, TERMS, strict=False)).get(series)
    if series in listed and day == calendar.working_day_from(series.execution_date):
        # It still takes orders, and keeps its class while the others move up.
        nearer = [each for each in listed[: listed.index(series)] if day <= each.execution_date]
        months = dict(enumerate(TERMS)).get(len(nearer))
    if months is None:
        return None
    is_stock = series.contract_type.underlying != ContractType.Underlying.CURRENCY
    normal, volatile = (rule_settings.STOCK_SPREAD if is_stock else rule_settings.CURRENCY_SPREAD)[months]
    rules = Requirements(
        least_size=rule_settings.LEAST_SIZE[months].on(day),
        spread=(volatile if market == Condition.VOLATILE else normal).on(day),
        normal_spread=normal.on(day),
        spread_is_pct=is_stock,
        distance_pct=rule_settings.DISTANCE_PCT.on(day),
    )
    return Obligation(months, market, rules)
