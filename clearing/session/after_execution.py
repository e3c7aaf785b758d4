"""Corrections to series that have executed: a new final price, or a voided trade.

The next session marks them as it marks any position, from the old final price to the one that now holds, and
leaves nothing open. So they are paid, withheld, certified and verified as variation margin is.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.models import Correction, PositionLine, Series, SeriesResult, Session, TradingAccount
from core import texts
from core.rules.money import ZERO
from core.rules.text import Tenge, Working

# For a `FROM` clause, with the values that `legs` gives. `paid` is empty for a position that executed.
LEGS = """
    unnest(%(late_account)s::bigint[], %(late_series)s::bigint[], %(late_quantity)s::bigint[],
           %(late_paid)s::numeric[]) AS late (account_id, series_id, quantity, paid)
"""
_Leg = tuple[int, int, int, Decimal | None]


def due(day: date, previous: Session | None) -> QuerySet[Correction]:
    """Those that the session of `day` carries, oldest first."""
    after = previous.day if previous else date.min
    found = Correction.objects.filter(after_execution=True, day__gt=after, day__lte=day)
    return found.select_related("series__contract_type").prefetch_related("trade").order_by("pk")


def final_price(series: Series) -> Decimal:
    """With every correction so far, cleared or not."""
    waiting = (
        due(date.max, days.last_session()).filter(series=series, kind=Correction.Kind.FINAL_PRICE).last()
    )
    return series.contract.to_tick(waiting.price if waiting else _cleared_price(series, date.max))


def executed_positions(series: Series, through: date = date.max) -> dict[int, int]:
    """By account id, less the trades that the sessions up to `through` void."""
    execution = series.results.get(source=SeriesResult.Source.FINAL)
    lines = PositionLine.objects.filter(session=execution.session_id, series=series)
    held = Counter(dict(lines.values_list("account_id", F("opening") + F("bought") - F("sold") + F("moved"))))
    for account_id, _series, quantity, _paid in _opposites(due(through, None).filter(series=series)):
        held[account_id] += quantity
    return {account_id: quantity for account_id, quantity in held.items() if quantity}


def results(session: Session, previous: Session | None) -> list[SeriesResult]:
    """One for each series that is corrected, not yet saved."""
    prices: dict[Any, Decimal | None] = {}
    for correction in due(session.day, previous):
        is_price = correction.kind == Correction.Kind.FINAL_PRICE
        prices[correction.series] = correction.price if is_price else prices.get(correction.series)
    return [_result(session, series, price) for series, price in prices.items()]


def amounts_due(day: date = date.max) -> dict[str, dict[Series, Decimal]]:
    """The variation margin that they will bring by `day`, by member code."""
    previous = days.last_session()
    marks = {result.series_id: result for result in results(Session(day=day), previous)}
    if not marks:
        return {}
    rows = _legs(day, previous)
    accounts = TradingAccount.objects.filter(pk__in={row[0] for row in rows})
    owners = dict(accounts.values_list("pk", "member__code"))
    found: dict[str, dict[Series, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for account_id, series_id, quantity, paid in rows:
        mark = marks[series_id]
        rise = mark.price - (mark.previous_price if paid is None else paid)
        found[owners[account_id]][mark.series] += mark.series.contract.worth(rise * quantity)
    return dict(found)


def legs(day: date, previous: Session | None) -> dict[str, list[Any]]:
    rows, names = _legs(day, previous), ("late_account", "late_series", "late_quantity", "late_paid")
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}


def _legs(day: date, previous: Session | None) -> list[_Leg]:
    corrections = list(due(day, previous))
    rows: list[_Leg] = list(_opposites(corrections))
    for series in {each.series for each in corrections if each.kind == Correction.Kind.FINAL_PRICE}:
        assert series and previous
        executed = executed_positions(series, previous.day)
        rows += [(account_id, series.pk, quantity, None) for account_id, quantity in executed.items()]
    return rows


def _opposites(corrections: Iterable[Correction]) -> Iterable[_Leg]:
    for trade in (each.trade for each in corrections if each.trade):
        yield trade.buyer_id, trade.series_id, -trade.quantity, trade.price
        yield trade.seller_id, trade.series_id, trade.quantity, trade.price


def _cleared_price(series: Series, before: date) -> Decimal:
    return series.results.filter(session__day__lt=before).latest("session__day").price


def _result(session: Session, series: Series, corrected: Decimal | None) -> SeriesResult:
    to_tick = series.contract.to_tick
    old = to_tick(_cleared_price(series, session.day))
    price = old if corrected is None else to_tick(corrected)
    closed = _("The series has executed, and no position is left")
    workings = {
        "price": Working(
            _("The final price as it now stands"), "CR 11.6", price, [(_("Final price as cleared"), old)]
        ),
        "limit": Working(closed, "CR 11.6", ZERO),
        "margin_rate": Working(closed, "CR 11.6", Tenge(ZERO)),
        "applied_margin_rate": Working(closed, "CR 11.6", Tenge(ZERO)),
    }
    return SeriesResult(
        session=session,
        series=series,
        previous_price=old,
        price=price,
        source=SeriesResult.Source.CORRECTED,
        day_lower=price,
        day_upper=price,
        workings={name: texts.store(working) for name, working in workings.items()},
        **dict.fromkeys(("trade_count", "volume", "days_without_trades", "trades_outside_limits"), 0),
        **dict.fromkeys(("limit", "margin_rate", "applied_margin_rate"), ZERO),
    )
