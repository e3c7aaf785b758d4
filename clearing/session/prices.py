"""Each series' settlement price, and the limit and margin rate that follow from it."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Least
from django.utils.translation import gettext_lazy as _

from clearing.market.days import closes_at
from clearing.market.live import SeriesDay, limits_for
from clearing.market.outside import TRADES_WITH_BOUNDS, spans
from clearing.models import Order, SeriesResult, Session, SuppliedPrice
from clearing.rule_settings import STANDING_MINUTES
from clearing.rules.settlement_price import PriceEvidence, settlement_price
from clearing.session.bulk import bulk_cursor
from core import calendar, clock, texts
from core.compiled import compiled
from core.reading import shared
from core.rules.money import ZERO
from core.rules.text import Tenge, Working

_TRADE_TOTALS = f"""
    SELECT series_id, count(*), sum(quantity), sum(quantity * price),
           count(*) FILTER (WHERE price NOT BETWEEN lowest AND highest)
    FROM {TRADES_WITH_BOUNDS}
    GROUP BY series_id
"""


def executes_on(item: SeriesDay, day: date) -> bool:
    # An override can close the execution date itself; the series then executes on the next working day.
    return item.series.execution_date <= day


def supplied_prices(day: date, kind: SuppliedPrice.Kind) -> dict[str, Decimal]:
    return {code: price for its_kind, code, price in _supplied_on(day) if its_kind == kind}


@shared
def _supplied_on(day: date) -> list[tuple[str, str, Decimal]]:
    return list(SuppliedPrice.objects.filter(day=day).values_list("kind", "series__code", "price"))


def work_out_prices(
    session: Session, previous: Session | None, market: dict[str, SeriesDay]
) -> list[SeriesResult]:
    """The session's results for each series, not yet saved."""
    day = session.day
    next_day = calendar.next_working_day(day)
    totals, quotes = _trade_totals(day, market), standing_quotes(day)
    finals = supplied_prices(day, SuppliedPrice.Kind.FINAL)
    theoretical = supplied_prices(day, SuppliedPrice.Kind.THEORETICAL)
    idle = dict(SeriesResult.objects.filter(session=previous).values_list("series_id", "days_without_trades"))
    results = []
    for code, item in market.items():
        series = item.series
        count, volume, value, outside = totals.get(series.pk, (0, 0, ZERO, 0))
        bid, offer = quotes.get(series.pk, (None, None))
        final = finals.get(code) if executes_on(item, day) else None
        evidence = PriceEvidence(item.price, volume, value, bid, offer, theoretical.get(code), final)
        settled = settlement_price(series.contract, evidence)
        limits = limits_for(series, next_day, settled.price)
        applied = applied_rate(limits.margin_rate_working(), item.raised_rate)
        workings = {
            "price": settled.working,
            "limit": limits.limit_working(),
            "margin_rate": limits.margin_rate_working(),
            "applied_margin_rate": applied,
        }
        results.append(
            SeriesResult(
                session=session,
                series=series,
                previous_price=item.price,
                price=settled.price,
                source=settled.source,
                trade_count=count,
                volume=volume,
                days_without_trades=0 if count else idle.get(series.pk, 0) + 1,
                day_lower=item.lower,
                day_upper=item.upper,
                trades_outside_limits=outside,
                limit=limits.limit,
                margin_rate=limits.margin_rate,
                applied_margin_rate=applied.result.amount,
                workings={name: texts.store(working) for name, working in workings.items()},
            )
        )
    return results


def mark_as_given(results: list[SeriesResult]) -> None:
    """An opening day has no trades here, but it was not an idle one, and its prices are not stale."""
    for result in results:
        given = Working(_("The old system's settlement price, from the opening state"), "", result.price)
        result.source, result.days_without_trades = SeriesResult.Source.OPENING, 0
        result.workings["price"] = texts.store(given)


def applied_rate(ordinary: Working, raised: Decimal | None) -> Working:
    if raised is None:
        return ordinary
    return Working(
        _("The larger of the ordinary rate and the rate raised by today's limit shift"),
        "PL 14, 17",
        Tenge(max(ordinary.result.amount, raised)),
        [(_("Ordinary rate"), ordinary.result), (_("Raised rate"), Tenge(raised))],
    )


def _trade_totals(day: date, market: dict[str, SeriesDay]) -> dict[int, list[Any]]:
    values = spans(day, market)
    with bulk_cursor(enable_sort="off") as cursor:
        cursor.execute(_TRADE_TOTALS, values)
        return {series_id: totals for series_id, *totals in cursor.fetchall()}


def standing_quotes(day: date) -> dict[int, tuple[Decimal | None, Decimal | None]]:
    best = _best_quotes(day, closes_at(day), clock.now(), timedelta(minutes=STANDING_MINUTES.on(day)))
    return {series_id: (bid, offer) for series_id, bid, offer in best}


@compiled
def _best_quotes(day: date, closes: datetime, now: datetime, must_stand: timedelta) -> QuerySet[Order, Any]:
    # A day that is cleared again closed when it was first cleared.
    first = Session.with_replaced.filter(day=day, state=Session.State.REPLACED, revision=1)
    close = Least(closes, Coalesce(Subquery(first.values("completed_at")[:1]), now))
    standing = Order.objects.filter(
        Q(ended_at=None) | Q(ended_at__gt=close), day=day, placed_at__lte=close - must_stand
    )
    return standing.values_list("series_id").annotate(
        bid=Max("price", filter=Q(side=Order.Side.BUY)), offer=Min("price", filter=Q(side=Order.Side.SELL))
    )
