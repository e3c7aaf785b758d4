"""Contract types, series and spreads, and a series' prices and limits."""

from datetime import date
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext_lazy as _

from clearing.market import days, listing
from clearing.market.live import SeriesDay, limits_for, market_on
from clearing.models import ContractType, Series
from core.refusals import Refusal
from kase_portal.rehearsal.vocabulary import Stage, by_code, fact, set_up, subject


@set_up("contract_types", "named", order=10)
def list_type(
    stage: Stage,
    code: str,
    *,
    tick: Decimal,
    tick_value: Decimal,
    guarantee: Decimal,
    maintenance_pct: Decimal,
    limit_rule: Literal["2010", "2016"] = "2016",
    underlying: Literal["currency", "index", "share", "other"] = "other",
) -> None:
    listing.list_contract_type(
        code,
        tick=tick,
        tick_value=tick_value,
        guarantee=guarantee,
        maintenance_pct=maintenance_pct,
        limit_rule=int(limit_rule),
        underlying=underlying,
    )


@set_up("series", "named", order=11)
def list_series(
    stage: Stage,
    code: str,
    *,
    type: str,
    execution_date: date,
    price: Decimal,
    price_limit: Decimal | None = None,
    price_limit_pct: Decimal | None = None,
) -> None:
    listing.list_series(
        code,
        by_code(ContractType, type),
        execution_date=execution_date,
        starting_price=price,
        price_limit=price_limit,
        price_limit_pct=price_limit_pct,
    )


@set_up("spreads", "list", order=12)
def set_spread(stage: Stage, *, series: list[str], rate: Decimal) -> None:
    if len(series) != 2:
        raise Refusal("bad_spread", _("A spread names exactly two series."))
    listing.set_spread_rate(by_code(Series, series[0]), by_code(Series, series[1]), rate)


@subject("series", lambda scenario, name: name in scenario.named("series"))
def find_series(stage: Stage, name: str) -> SeriesDay:
    day = days.trading_day()
    if live := market_on(day).get(name):
        return live
    series = by_code(Series, name)
    limits = limits_for(series, day, series.results.latest("session__day").price)
    return SeriesDay(series, limits, limits.lower, limits.upper, None)


fact("series", "settlement_price")(lambda item: item.price)
fact("series", "upper_limit")(lambda item: item.upper)
fact("series", "lower_limit")(lambda item: item.lower)
fact("series", "margin_rate")(lambda item: item.margin_rate)
