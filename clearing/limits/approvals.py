"""A decision on limits or margin rates is entered by one person, and approved by another."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.limits import decisions
from clearing.limits.pages.forecast import margin_forecast
from clearing.market import days
from clearing.market.live import SeriesDay
from clearing.models import Series
from clearing.rules.initial_margin import MarginModel
from clearing.rules.price_limit import DayLimits
from core.models import Decision
from core.roles import Role
from core.rules.text import Input, Text
from core.web import Block
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect

# The keyword arguments of `decisions.change_limits`.
Change = dict[str, Any]


def _change(series: Series, decision: Decision, changes: Sequence[Change]) -> None:
    for change in changes:
        decisions.change_limits(series, decision, **change)


def describe(series: Series, decision: Decision, changes: Sequence[Change]) -> Effect:
    facts = [fact for change in changes for fact in _facts(series, **change)]
    return Effect(Text(_("Change the limits of %(series)s"), series=series.code), facts)


def _facts(
    series: Series,
    valid_from: date | None = None,
    price_limit: Decimal | None = None,
    price_limit_pct: Decimal | None = None,
    margin_rate: Decimal | None = None,
    ordinary_rate: bool = False,
) -> list[Input]:
    old = series.terms_on(valid_from or days.trading_day())
    facts: list[Input] = [(_("In force from"), valid_from or _("When it is approved"))]
    if price_limit is not None or price_limit_pct is not None:
        was = decisions.limit_in_words(old.price_limit, old.price_limit_pct)
        facts.append(
            (_("Price limit"), old_to_new(was, decisions.limit_in_words(price_limit, price_limit_pct)))
        )
    if margin_rate is not None or ordinary_rate:
        rates = map(decisions.rate_in_words, (old.margin_rate, margin_rate))
        facts.append((_("Margin rate"), old_to_new(*rates)))
    return facts


def forecast(series: Series, decision: Decision, changes: Sequence[Change]) -> list[Block]:
    return [block for change in changes for block in _forecast(series, change)]


def _forecast(series: Series, change: Change) -> list[Block]:
    def changed(model: MarginModel, market: dict[str, SeriesDay]) -> MarginModel:
        if series.code not in market:
            return model
        old = series.terms_on(change.get("valid_from") or days.trading_day())
        limit = change.get("price_limit"), change.get("price_limit_pct")
        fixed, percent = limit if any(limit) else (old.price_limit, old.price_limit_pct)
        rate = None if change.get("ordinary_rate") else change.get("margin_rate") or old.margin_rate
        limits = DayLimits(series.contract, market[series.code].price, fixed, percent, rate)
        return model.with_rates({series.code: limits.margin_rate})

    return margin_forecast(change.get("valid_from"), changed)


CHANGE_LIMITS = Act(
    "change_limits", _("Change limits by decision"), (Role.RISK, Role.CLEARING), _change, describe, forecast
)
