"""Marks every position to market (CR 13, 18.5), in the database: no trade reaches Python."""

from datetime import date
from decimal import Context, Decimal
from typing import Any

from django.db.models import Max

from clearing.models import Series, SeriesResult, Session, TradingAccount
from clearing.rules.contract import Contract
from clearing.session import after_execution
from clearing.session.bulk import bulk_cursor

# The sum is rules.variation_margin's. Member, account and series are packed into one number, which sorts
# several times faster than three, and in the primary key's order, so that its index only grows at the end.
_MARK_ACCOUNTS = """
    INSERT INTO clearing_positionline
        (session_id, member_id, account_id, series_id, opening, bought, sold, moved, cost, closing,
         variation_margin)
    SELECT %(session)s, line / {per_member}, line %% {per_member} / {per_account}, series_id,
           opening, bought, sold, moved, cost, CASE WHEN executes THEN 0 ELSE held END,
           (price * held - previous * opening - cost) * point_value
    FROM (
        SELECT *, opening + bought - sold + moved AS held FROM (
            SELECT line, coalesce(sum(opening)::bigint, 0) AS opening, coalesce(sum(bought), 0) AS bought,
                   coalesce(sum(sold), 0) AS sold, coalesce(sum(moved)::bigint, 0) AS moved,
                   coalesce(sum(cost), 0) AS cost
            FROM (
                SELECT member_id * {per_member} + account_id * {per_account} + series_id AS line,
                       closing AS opening, NULL::integer AS bought, NULL::integer AS sold,
                       NULL::bigint AS moved, NULL::numeric AS cost
                FROM clearing_positionline WHERE session_id = %(previous)s AND closing <> 0
                UNION ALL
                SELECT buyer_member_id * {per_member} + buyer_id * {per_account} + series_id,
                       NULL, quantity, NULL, NULL, quantity * price
                FROM clearing_trade WHERE day = %(day)s AND state = 'reported'
                UNION ALL
                SELECT seller_member_id * {per_member} + seller_id * {per_account} + series_id,
                       NULL, NULL, quantity, NULL, -quantity * price
                FROM clearing_trade WHERE day = %(day)s AND state = 'reported'
                UNION ALL
                SELECT member_id * {per_member} + account_id * {per_account} + series_id,
                       NULL, NULL, NULL, quantity, quantity * price
                FROM clearing_positionmove JOIN clearing_tradingaccount AS account ON account.id = account_id
                WHERE day > %(after)s AND day <= %(day)s
                UNION ALL
                SELECT member_id * {per_member} + account_id * {per_account} + series_id,
                       CASE WHEN paid IS NULL THEN quantity END, NULL, NULL,
                       CASE WHEN paid IS NOT NULL THEN quantity END, quantity * paid
                FROM {late_legs} JOIN clearing_tradingaccount AS account ON account.id = account_id
            ) AS changes
            GROUP BY line ORDER BY line
        ) AS sums
    ) AS totals
    JOIN unnest(%(series)s::bigint[], %(price)s::numeric[], %(previous_price)s::numeric[],
                %(point_value)s::numeric[], %(executes)s::boolean[])
         AS prices (series_id, price, previous, point_value, executes) ON series_id = line %% {per_account}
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
        "after": previous.day if previous else date.min,
        **after_execution.legs(session.day, previous),
        "series": [result.series_id for result in results],
        "price": [result.price for result in results],
        "previous_price": [result.previous_price for result in results],
        "point_value": [_point_value(result.series.contract) for result in results],
        "executes": [result.leaves_no_position for result in results],
    }
    per_account = _past_last_id(Series)
    packed = _MARK_ACCOUNTS.format(
        per_account=per_account,
        per_member=per_account * _past_last_id(TradingAccount),
        late_legs=after_execution.LEGS,
    )
    with bulk_cursor(enable_hashagg="off", enable_mergejoin="off") as cursor:
        cursor.execute(packed, values)
    with bulk_cursor(enable_sort="off") as cursor:
        cursor.execute(_NET_BY_MEMBER, values)


def _past_last_id(model: type[Series | TradingAccount]) -> int:
    return model.objects.aggregate(last=Max("pk", default=0))["last"] + 1


def _point_value(contract: Contract) -> Decimal:
    """A margin is whole tiyn, as prices are on the tick. With 40 digits, the column rounds back to it."""
    return Context(prec=40).divide(contract.tick_value, contract.tick)
