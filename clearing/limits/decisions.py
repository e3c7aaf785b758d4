"""Limits and margin rates changed by the Board (CR 8.7, 12.3) or the valuation committee (PL 18)."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.limits import shifting
from clearing.limits.announcing import series_link
from clearing.limits.models import LimitDecision, Shift
from clearing.limits.rules.shifts import bound_working
from clearing.market import days
from clearing.market.live import SeriesDay, limits_for, market_on
from clearing.models import Series, SeriesTerms
from clearing.rules.contract import plain
from core import audit, clock
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Tenge, Text, Value, Working
from core.validation import save_valid
from members.models import Member
from members.notices import notify_all

CLAUSES: dict[str, str] = {Decision.Body.BOARD: "CR 8.7", Decision.Body.COMMITTEE: "PL 18"}


@transaction.atomic
def change_limits(
    series: Series,
    decision: Decision,
    *,
    valid_from: date | None = None,
    price_limit: Decimal | None = None,
    price_limit_pct: Decimal | None = None,
    margin_rate: Decimal | None = None,
    ordinary_rate: bool = False,
) -> LimitDecision:
    """The figures become the series' terms from the day, at once if it is being traded. Others stay.

    `ordinary_rate` ends a set margin rate, so that the rate follows the limit again.
    """
    if decision.body not in CLAUSES:
        message = _("Limits are changed by the Board or by the valuation committee.")
        raise Refusal("wrong_body", message, "CR 8.7, PL 18")
    require_decision(decision, Decision.Body(decision.body), CLAUSES[decision.body])
    days.lock_for_intake()
    day = days.trading_day()
    # Until the last session has run the day has no bounds to shift: they will follow its prices.
    has_bounds = not shifting.awaits_a_session(day)
    if has_bounds:
        # Shifts that fell due before the decision come first. This also takes their lock.
        shifting.review(day)
    before = market_on(day).get(series.code)
    if before is None:
        raise Refusal(
            "series_not_live", _("%(series)s is not traded on %(day)s."), series=series.code, day=day
        )
    change = LimitDecision(
        series=series,
        decision=decision,
        valid_from=valid_from or day,
        price_limit=price_limit,
        price_limit_pct=price_limit_pct,
        margin_rate=margin_rate,
        ordinary_rate=ordinary_rate,
    )
    _check(change, day)
    _set_terms(save_valid(change), before)
    audit.record("change_limits", change, _describe(change), decision=decision.pk)
    if has_bounds and change.valid_from == day and clock.now() >= days.opens_at(day):
        _apply_now(change, before, day)
    else:
        notify_all(
            Member.objects.filter(status__in=Member.TRADING),
            "limit_decision",
            Text(_("New limits for %(series)s from %(day)s"), series=series.code, day=change.valid_from),
            _describe(change),
            clause=CLAUSES[decision.body],
            link=series_link(series),
        )
    return change


def _sets_limit(change: LimitDecision) -> bool:
    return change.price_limit is not None or change.price_limit_pct is not None


def _sets_rate(change: LimitDecision) -> bool:
    return change.margin_rate is not None or change.ordinary_rate


def _check(change: LimitDecision, day: date) -> None:
    if not _sets_limit(change) and not _sets_rate(change):
        raise Refusal("nothing_decided", _("Give a new price limit, a new margin rate, or both."))
    last = max(day, change.series.execution_date)
    if not day <= change.valid_from <= last:
        message = _("The change must take effect from %(first)s to %(last)s.")
        raise Refusal("bad_start", message, first=day, last=last)


def _set_terms(change: LimitDecision, before: SeriesDay) -> None:
    series, day = before.series, change.valid_from
    old = series.terms_on(day)
    terms: Any = series.terms.filter(valid_from=day).first() or SeriesTerms(series=series, valid_from=day)
    source = change if _sets_limit(change) else old
    terms.price_limit, terms.price_limit_pct = source.price_limit, source.price_limit_pct
    terms.margin_rate = change.margin_rate if _sets_rate(change) else old.margin_rate
    _carry_forward(change, old)
    save_valid(terms)
    was = limits_for(series, day, before.price).limit
    becomes = limits_for(Series.objects.get(pk=series.pk), day, before.price).limit
    if change.decision.body == Decision.Body.BOARD and _sets_limit(change) and becomes <= was:
        message = _("The Board may only raise a limit: %(new)s is not above %(old)s.")
        raise Refusal("limit_not_raised", message, "CR 8.7", new=becomes, old=was)


def _carry_forward(change: LimitDecision, old: SeriesTerms) -> None:
    """Later terms that only carried a figure over take the new one, up to the next that names it."""
    decided = LimitDecision.objects.filter(series=change.series, valid_from__gt=change.valid_from)
    later = SeriesTerms.objects.filter(series=change.series, valid_from__gt=change.valid_from).order_by(
        "valid_from"
    )
    for figure, sets in ((("price_limit", "price_limit_pct"), _sets_limit), (("margin_rate",), _sets_rate)):
        of = attrgetter(*figure)
        if not sets(change):
            continue
        named_on = {each.valid_from for each in decided if sets(each)}
        for terms in later.all():
            if terms.valid_from in named_on or of(terms) != of(old):
                break
            later.filter(pk=terms.pk).update(**{name: getattr(change, name) for name in figure})


def _apply_now(change: LimitDecision, before: SeriesDay, day: date) -> None:
    """The Board's decision never takes back what shifts have given; the committee's replaces it."""
    morning = market_on(day)[before.series.code].morning
    after = replace(before, morning=morning)
    if change.decision.body == Decision.Body.BOARD:
        if _sets_limit(change):
            after = replace(
                after, lower=min(before.lower, morning.lower), upper=max(before.upper, morning.upper)
            )
    elif _sets_limit(change):
        after = replace(after, lower=morning.lower, upper=morning.upper, raised_rate=None)
    else:
        after = replace(after, raised_rate=None)
    workings = {
        side: bound_working(morning, getattr(after, side))
        for side in ("lower", "upper")
        if getattr(after, side) == getattr(morning, side)
    }
    if after.margin_rate == morning.margin_rate:
        workings["margin_rate"] = morning.margin_rate_working()
    why = Working(_("Decision"), CLAUSES[change.decision.body], _describe(change))
    shifting.record_shift(before, after, why, workings, day=day, at=clock.now(), cause=Shift.Cause.DECISION)
    shifting.review(day)


def limit_in_words(fixed: Decimal | None, percent: Decimal | None) -> Value:
    if percent is not None:
        return Text(_("%(percent)s%% of the price"), percent=plain(percent))
    return _("unchanged") if fixed is None else plain(fixed)


def rate_in_words(rate: Decimal | None) -> Value:
    return _("twice the limit") if rate is None else Tenge(rate)


def _describe(change: LimitDecision) -> Text:
    return Text(
        _("%(body)s, minute № %(number)s, from %(day)s. Price limit: %(limit)s. Set margin rate: %(rate)s."),
        body=Decision.Body(change.decision.body).label,
        number=change.decision.minute_number,
        day=change.valid_from,
        limit=limit_in_words(change.price_limit, change.price_limit_pct),
        rate=rate_in_words(change.margin_rate) if _sets_rate(change) else _("unchanged"),
    )
