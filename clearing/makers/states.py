"""A maker's application for a volatile market, and the Board's decisions on the market's state (MM 3)."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, obligations, rule_settings
from clearing.makers.models import Condition, MarketState, VolatilityApplication
from clearing.makers.obligations import Obligation
from clearing.makers.rules import volatility
from clearing.market import days
from clearing.market.live import limits_for, live_series
from clearing.models import MemberPosition, Series, SeriesResult, Trade
from core import audit, calendar, clock, texts
from core.decisions import require_decision
from core.fetching import fetch
from core.models import Decision
from core.refusals import Refusal
from core.rules.text import Text
from core.states import advance
from core.validation import save_valid
from members.announcements import publishing
from members.models import Member
from members.notices import notify


def history() -> QuerySet[MarketState]:
    return MarketState.objects.select_related("series", "decision", "announcement")


def states_on(day: date) -> list[dict[str, object]]:
    states = obligations.market_states(live_series(day), day)
    return [{"series": series.code, "market": market} for series, market in states.items()]


def open_applications() -> QuerySet[VolatilityApplication]:
    return VolatilityApplication.objects.filter(state=VolatilityApplication.State.SUBMITTED)


def work_out_tests(member: Member, series: Series) -> list[dict[str, object]]:
    tests = tests_by_series(member).get(series)
    if tests is None:
        raise Refusal(
            "not_a_maker", _("Only a market maker that must quote this series may apply."), "MM 3.3"
        )
    return tests


def tests_by_series(member: Member) -> dict[Series, list[dict[str, object]]]:
    """For each series that the member must quote.

    In stored form, over the last cleared days, against the limit that the trading day opens with.
    """
    day = days.trading_day()
    held = [each.series for each in appointments.in_force(day).filter(member=member)]
    duties = {series: duty for series, duty in obligations.of_each(held, day).items() if duty}
    fetch(list(duties), ["terms"])
    pasts = _pasts(member, list(duties), rule_settings.VOLUME_DAYS.on(day))
    return {series: _tests(series, day, duty, pasts[series.pk]) for series, duty in duties.items()}


@dataclass
class _Past:
    """A series' prices, newest first, and what the maker traded in its last days."""

    prices: list[Decimal] = field(default_factory=list)
    bought: int = 0
    sold: int = 0
    crossed: int = 0


def _pasts(member: Member, quoted: list[Series], count: int) -> dict[int, _Past]:
    pasts = {series.pk: _Past() for series in quoted}
    in_sessions, on_days = Q(pk__in=[]), Q(pk__in=[])
    results = SeriesResult.objects.filter(series__in=quoted).order_by("-session__day")
    for key, session, day, price in results.values_list("series", "session", "session__day", "price"):
        pasts[key].prices.append(price)
        if len(pasts[key].prices) <= count:
            in_sessions |= Q(series=key, session=session)
            on_days |= Q(series=key, day=day)
    traded = MemberPosition.objects.filter(in_sessions, member=member).order_by()
    for key, bought, sold in traded.values_list("series").annotate(Sum("bought"), Sum("sold")):
        pasts[key].bought, pasts[key].sold = bought, sold
    crossed = Trade.objects.filter(
        on_days, buyer_member=member, seller_member=member, state=Trade.State.REPORTED
    )
    for key, quantity in crossed.order_by().values_list("series").annotate(Sum("quantity")):
        pasts[key].crossed = quantity
    return pasts


def _tests(series: Series, day: date, duty: Obligation, past: _Past) -> list[dict[str, object]]:
    prices = [*past.prices, series.starting_price]
    limit = limits_for(series, day, prices[0]).limit
    findings = [
        volatility.price_move(prices, length.on(day), limit, pct.on(day), pct.clause)
        for length, pct in (
            (rule_settings.LONG_DAYS, rule_settings.LONG_PCT),
            (rule_settings.SHORT_DAYS, rule_settings.SHORT_PCT),
        )
    ]
    count, times = rule_settings.VOLUME_DAYS.on(day), rule_settings.VOLUME_TIMES.on(day)
    least = duty.rules.least_size
    findings.append(volatility.volume(past.bought, past.sold, count, least, times, past.crossed))
    return [
        {
            "name": texts.store(each.name),
            "figure": texts.store(each.working.result),
            "threshold": texts.store(each.threshold),
            "met": each.met,
            "working": texts.store(each.working),
        }
        for each in findings
    ]


@transaction.atomic
def apply(member: Member, series: Series, reason: str = "") -> VolatilityApplication:
    """Sending an open application again returns it."""
    appointments.lock_makers()
    tests = work_out_tests(member, series)
    if known := open_applications().filter(member=member, series=series).first():
        if known.reason != reason:
            raise Refusal("already_applied", _("Your earlier application is still before the Board."))
        return known
    _require_change(series, Condition.VOLATILE)
    application = save_valid(VolatilityApplication(member=member, series=series, reason=reason, tests=tests))
    audit.record("apply", application, VolatilityApplication.State.SUBMITTED.label)
    return application


def withdraw(application: VolatilityApplication) -> VolatilityApplication:
    return advance(application, "withdraw")


@transaction.atomic
def grant(
    application: VolatilityApplication, decision: Decision, valid_from: date | None = None
) -> MarketState:
    appointments.lock_makers()
    if not application.meets_a_test:
        message = _("No test is met. The Board may still declare a volatile market of its own accord.")
        raise Refusal("no_test_met", message, "MM 3.2, 3.3")
    _answer(application, "grant", decision)
    return declare(application.series, Condition.VOLATILE, decision, valid_from)


def may_decline(application: VolatilityApplication) -> bool:
    """One that meets a test must be granted, unless its series has stopped trading meanwhile."""
    is_over = application.series.execution_date < days.trading_day()
    return application.is_open and (is_over or not application.meets_a_test)


@transaction.atomic
def decline(application: VolatilityApplication, decision: Decision) -> VolatilityApplication:
    require_decision(decision, Decision.Body.BOARD, "MM 3.3")
    if application.is_open and not may_decline(application):
        raise Refusal("test_met", _("A test is met, so the market must be declared volatile."), "MM 3.3")
    return _answer(application, "decline", decision)


@transaction.atomic
def declare(series: Series, market: str, decision: Decision, valid_from: date | None = None) -> MarketState:
    """Publishes it at once. It covers whole days, and a volatile market answers every open application."""
    require_decision(decision, Decision.Body.BOARD, "MM 3.2")
    appointments.lock_makers()
    valid_from = valid_from or days.trading_day()
    if (
        market == Condition.NORMAL
        and valid_from == days.trading_day()
        and clock.now() > days.opens_at(valid_from)
    ):
        # Makers have quoted today on the wider spread.
        valid_from = calendar.next_working_day(valid_from)
    appointments.require_day_ahead(series, valid_from)
    if later := history().filter(series=series, valid_from__gt=valid_from).first():
        raise Refusal("later_state", _("The earliest possible day is %(day)s."), day=later.valid_from)
    _require_change(series, market)
    title = (
        _("The market in %(series)s is volatile")
        if market == Condition.VOLATILE
        else _("The market in %(series)s is normal")
    )
    announcement = publishing.publish(
        publishing.Kind.GENERAL,
        Text(title, series=series.code),
        _("By the Board's decision, market makers' spreads and discounts follow this state of the market."),
        valid_from,
        decision=decision,
        clause="MM 3.4",
    )
    state = MarketState.objects.create(
        series=series, market=market, valid_from=valid_from, decision=decision, announcement=announcement
    )
    audit.record("declare", state, Condition(market).label)
    if market == Condition.VOLATILE:
        for application in open_applications().filter(series=series).select_for_update():
            _answer(application, "grant", decision)
    return state


def _require_change(series: Series, market: str) -> None:
    if obligations.market_state(series, date.max) == market:
        message = _("The state of the market in %(series)s is already “%(state)s”.")
        raise Refusal("same_state", message, series=series.code, state=Condition(market).label)


def _answer(application: VolatilityApplication, transition: str, decision: Decision) -> VolatilityApplication:
    row = advance(application, transition, decision)
    subject = Text(_("The Board has decided on your application in %(series)s"), series=row.series.code)
    outcome = VolatilityApplication.State(row.state).label
    notify(row.member, "maker_application", subject, outcome, clause="MM 3.3", link=row.get_absolute_url())
    return row
