"""Marks every position to market (CR 13, 18.5), in the database: no trade reaches Python."""

from typing import Any

from django.db import connection

from clearing.models import SeriesResult, Session

# The sum is rules.variation_margin's. Prices are on the tick, so the division leaves whole ticks.
_MARK_ACCOUNTS = """
    INSERT INTO clearing_positionline
        (session_id, member_id, account_id, series_id, opening, bought, sold, moved, cost, closing,
         variation_margin)
    SELECT %(session)s, account.member_id, account.id, series_id, opening, bought, sold, moved, cost,
           CASE WHEN executes THEN 0 ELSE opening + bought - sold + moved END,
           ((price - previous) * opening + price * (bought - sold + moved) - cost) / tick * tick_value
    FROM (
        SELECT account_id, series_id, sum(opening)::bigint AS opening, sum(bought) AS bought,
               sum(sold) AS sold, sum(moved)::bigint AS moved, sum(cost) AS cost
        FROM (
            SELECT account_id, series_id, closing AS opening, 0 AS bought, 0 AS sold, 0::bigint AS moved,
                   0::numeric AS cost
            FROM clearing_positionline WHERE session_id = %(previous)s AND closing <> 0
            UNION ALL
            SELECT buyer_id, series_id, 0, quantity, 0, 0, quantity * price
            FROM clearing_trade WHERE day = %(day)s AND state = 'reported'
            UNION ALL
            SELECT seller_id, series_id, 0, 0, quantity, 0, -quantity * price
            FROM clearing_trade WHERE day = %(day)s AND state = 'reported'
            UNION ALL
            SELECT account_id, series_id, 0, 0, 0, quantity, quantity * price
            FROM clearing_positionmove WHERE day = %(day)s
        ) AS changes
        GROUP BY account_id, series_id
    ) AS totals
    JOIN clearing_tradingaccount AS account ON account.id = account_id
    JOIN unnest(%(series)s::bigint[], %(price)s::numeric[], %(previous_price)s::numeric[],
                %(tick)s::numeric[], %(tick_value)s::numeric[], %(executes)s::boolean[])
         AS prices (series_id, price, previous, tick, tick_value, executes) USING (series_id)
"""

_NET_BY_MEMBER = """
    INSERT INTO clearing_memberposition
        (session_id, member_id, series_id, opening, bought, sold, moved, cost, closing, variation_margin,
         long_total, line_count)
    SELECT %(session)s, member_id, series_id, sum(opening), sum(bought), sum(sold), sum(moved), sum(cost),
           sum(closing), sum(variation_margin), sum(greatest(closing, 0)), count(*)
    FROM clearing_positionline WHERE session_id = %(session)s
    GROUP BY member_id, series_id
"""


def mark_to_market(session: Session, previous: Session | None, results: list[SeriesResult]) -> None:
    values: dict[str, Any] = {
        "session": session.pk,
        "previous": previous.pk if previous else None,
        "day": session.day,
        "series": [result.series_id for result in results],
        "price": [result.price for result in results],
        "previous_price": [result.previous_price for result in results],
        "tick": [result.series.contract.tick for result in results],
        "tick_value": [result.series.contract.tick_value for result in results],
        "executes": [result.source == SeriesResult.Source.FINAL for result in results],
    }
    with connection.cursor() as cursor:
        cursor.execute(_MARK_ACCOUNTS, values)
        cursor.execute(_NET_BY_MEMBER, values)
