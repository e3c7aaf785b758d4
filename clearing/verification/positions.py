"""Positions and variation margin, recomputed trade by trade and apart from the session's own statement."""

from collections.abc import Iterator
from datetime import date
from fractions import Fraction

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing.models import Series, SeriesResult, Session, TradingAccount
from clearing.session import after_execution
from core.rules.text import Text, Value, Words
from core.verification import check, differs, query
from members.models import Member

_LINE_FIGURES = (
    _("opening position"),
    _("bought"),
    _("sold"),
    _("closing position"),
    _("variation margin"),
)
_LINES = f"""
    WITH legs AS (
        SELECT account_id, series_id, closing AS opening, 0 AS bought, 0 AS sold, closing AS quantity,
               NULL::numeric AS paid
        FROM clearing_positionline WHERE session_id = %(previous)s AND closing <> 0
        UNION ALL SELECT buyer_id, series_id, 0, quantity, 0, quantity, price
        FROM clearing_trade WHERE day > %(after)s AND day <= %(day)s AND state = 'reported'
        UNION ALL SELECT seller_id, series_id, 0, 0, quantity, -quantity, price
        FROM clearing_trade WHERE day > %(after)s AND day <= %(day)s AND state = 'reported'
        UNION ALL SELECT account_id, series_id, 0, 0, 0, quantity, price
        FROM clearing_positionmove WHERE day > %(after)s AND day <= %(day)s
        UNION ALL SELECT account_id, series_id, CASE WHEN paid IS NULL THEN quantity ELSE 0 END, 0, 0,
                         quantity, paid
        FROM {after_execution.LEGS}
    ), prices AS (
        SELECT series_id, price, source, tick, tick_value,
               coalesce((SELECT price FROM clearing_seriesresult
                         WHERE session_id = %(previous)s AND series_id = series.id),
                        CASE source WHEN 'corrected' THEN previous_price ELSE 0 END) AS carried_at
        FROM clearing_seriesresult
        JOIN clearing_series AS series ON series.id = series_id
        JOIN clearing_contracttype AS kind ON kind.id = contract_type_id
        WHERE session_id = %(session)s
    ), recomputed AS (
        SELECT account_id, series_id, ARRAY[
            sum(opening), sum(bought), sum(sold),
            sum(CASE WHEN source IN ('final', 'corrected') THEN 0 ELSE quantity END),
            round(sum(quantity * (price - coalesce(paid, carried_at))) * min(tick_value) / min(tick), 2)
        ] AS figures
        FROM legs LEFT JOIN prices USING (series_id) GROUP BY account_id, series_id
    ), stored AS (
        SELECT account_id, series_id, ARRAY[opening, bought, sold, closing, variation_margin] AS figures
        FROM clearing_positionline WHERE session_id = %(session)s
    )
    SELECT account_id, series_id, stored.figures, recomputed.figures
    FROM stored FULL JOIN recomputed USING (account_id, series_id)
    WHERE stored.figures IS DISTINCT FROM recomputed.figures
"""
_NETS = """
    WITH recomputed AS (
        SELECT account.member_id, series_id,
               ARRAY[sum(opening), sum(bought), sum(sold), sum(closing), sum(variation_margin)] AS figures
        FROM clearing_positionline JOIN clearing_tradingaccount AS account ON account.id = account_id
        WHERE session_id = %(session)s GROUP BY account.member_id, series_id
    ), stored AS (
        SELECT member_id, series_id, ARRAY[opening, bought, sold, closing, variation_margin] AS figures
        FROM clearing_memberposition WHERE session_id = %(session)s
    )
    SELECT member_id, series_id, stored.figures, recomputed.figures
    FROM stored FULL JOIN recomputed USING (member_id, series_id)
    WHERE stored.figures IS DISTINCT FROM recomputed.figures
"""
_FLOW_FIGURES = (_("bought"), _("sold"), _("value bought"), _("value sold"))
_FLOWS = """
    WITH sides AS (
        SELECT day, member_id, series_id, quantity AS bought, 0 AS sold, price
        FROM clearing_trade JOIN clearing_tradingaccount AS account ON account.id = buyer_id
        WHERE day >= %(since)s AND state = 'reported'
        UNION ALL SELECT day, member_id, series_id, 0, quantity, price
        FROM clearing_trade JOIN clearing_tradingaccount AS account ON account.id = seller_id
        WHERE day >= %(since)s AND state = 'reported'
    ), recomputed AS (
        SELECT day, member_id, series_id,
               ARRAY[sum(bought), sum(sold), sum(bought * price), sum(sold * price)] AS figures
        FROM sides GROUP BY day, member_id, series_id
    ), stored AS (
        SELECT day, member_id, series_id, ARRAY[bought, sold, bought_value, sold_value] AS figures
        FROM clearing_dayflow WHERE day >= %(since)s AND (bought <> 0 OR sold <> 0)
    )
    SELECT day, member_id, series_id, stored.figures, recomputed.figures
    FROM stored FULL JOIN recomputed USING (day, member_id, series_id)
    WHERE stored.figures IS DISTINCT FROM recomputed.figures
"""
_AVERAGES = """
    SELECT series_id, sum(quantity), sum(quantity * price) FROM clearing_trade
    WHERE day = %s AND state = 'reported' GROUP BY series_id
"""


def sessions_since(since: date) -> QuerySet[Session]:
    return Session.objects.filter(state=Session.State.COMPLETED, day__gte=since).order_by("day")


@check(_("Positions and variation margin equal the trades"))
def positions_equal_the_trades(since: date) -> Iterator[Text]:
    previous = sessions_since(date.min).filter(day__lt=since).last()
    for session in sessions_since(since):
        values = {
            "session": session.pk,
            "day": session.day,
            "previous": previous.pk if previous else None,
            "after": previous.day if previous else date.min,
            **after_execution.legs(session.day, previous),
        }
        for model, statement in ((TradingAccount, _LINES), (Member, _NETS)):
            for pk, series_id, stored, recomputed in query(statement, values):
                holder = str(model.objects.filter(pk=pk).first() or pk)
                yield from _compare(session.day, holder, series_id, _LINE_FIGURES, stored, recomputed)
        previous = session


@check(_("Running totals of the day's trades equal the trades"))
def flows_equal_the_trades(since: date) -> Iterator[Text]:
    for day, member_id, series_id, stored, recomputed in query(_FLOWS, {"since": since}):
        yield from _compare(
            day, Member.objects.get(pk=member_id).code, series_id, _FLOW_FIGURES, stored, recomputed
        )


@check(_("Settlement prices equal the average of the trades"))
def prices_equal_the_trades(since: date) -> Iterator[Text]:
    for session in sessions_since(since):
        traded = {series_id: totals for series_id, *totals in query(_AVERAGES, [session.day], most=None)}
        for result in session.series_results.select_related("series__contract_type"):
            volume, value = traded.get(result.series_id, (0, 0))
            subject = f"{session.day} {result.series}"
            if volume != result.volume:
                yield differs(subject, _("contracts traded"), result.volume, volume)
            if volume and result.source != SeriesResult.Source.FINAL:
                average = result.series.contract.to_tick(Fraction(value) / volume)
                if average != result.price:
                    yield differs(subject, _("settlement price"), result.price, average)


def _compare(
    day: date,
    holder: str,
    series_id: int,
    labels: tuple[Words, ...],
    stored: list[Value] | None,
    recomputed: list[Value] | None,
) -> Iterator[Text]:
    subject = f"{day} {holder} {Series.objects.filter(pk=series_id).first() or series_id}"
    missing: list[Value] = [None] * len(labels)
    for label, kept, found in zip(labels, stored or missing, recomputed or missing, strict=True):
        if kept != found:
            yield differs(subject, label, kept, found)
