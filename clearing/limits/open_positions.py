"""Open positions: the sum of long positions over accounts (CR 8.3). Summed in the database."""

from collections import Counter
from datetime import date, datetime
from typing import Any

from django.db import connection
from django.db.models import Sum

from clearing.limits.rules.pressure import Share
from clearing.market.days import last_session
from clearing.models import MemberPosition, Series
from core import clock
from core.calendar import DAY

# What comes before `since` is summed into one change at that moment.
_CHANGES = """
    WITH changes AS (
        SELECT series_id, account_id, greatest(at, %(since)s) AS at, sum(quantity) AS quantity FROM (
            SELECT series_id, account_id, %(since)s::timestamptz AS at, closing AS quantity
            FROM clearing_positionline WHERE session_id = %(session)s
            UNION ALL
            SELECT series_id, side.account_id, time, side.quantity FROM clearing_trade AS trade,
                 LATERAL (VALUES (buyer_id, trade.quantity), (seller_id, -trade.quantity))
                 AS side (account_id, quantity)
            WHERE day > %(cleared)s AND day <= %(day)s AND state = 'reported'
            UNION ALL
            SELECT series_id, account_id, moved_at, quantity FROM clearing_positionmove
            WHERE day > %(cleared)s AND day <= %(day)s
        ) AS parts
        WHERE series_id = ANY(%(series)s)
        GROUP BY 1, 2, 3
    )
    SELECT at, series_id, sum(greatest(held, 0) - greatest(held - quantity, 0))::bigint FROM (
        SELECT *, sum(quantity) OVER (PARTITION BY series_id, account_id ORDER BY at) AS held FROM changes
    ) AS running
    GROUP BY at, series_id ORDER BY at
"""


def shares_since(series: Series, day: date, since: datetime) -> list[Share]:
    """The series' and its type's open positions at `since`, and after each later trade."""
    siblings = list(series.contract_type.series.values_list("pk", flat=True))
    held: Counter[int] = Counter()
    shares = {}
    for at, series_id, change in _changes(siblings, day, since):
        held[series_id] += change
        shares[at] = Share(at, held[series.pk], held.total())
    return list(shares.values())


def open_now(series: Series, day: date) -> int:
    """With the trades up to `day`. It reads the series' trades, so lists use `open_after_sessions`."""
    return sum(change for _at, _series, change in _changes([series.pk], day, clock.at(day + DAY)))


def open_after_sessions(group_by: str, **filters: Any) -> dict[Any, int]:
    rows = MemberPosition.objects.filter(**filters).values_list(group_by)
    return dict(rows.annotate(total=Sum("long_total")).order_by())


def _changes(series: list[int], day: date, since: datetime) -> list[tuple[datetime, int, int]]:
    session = last_session()
    values: dict[str, Any] = {
        "series": series,
        "since": since,
        "day": day,
        "session": session.pk if session else None,
        "cleared": session.day if session else date.min,
    }
    with connection.cursor() as cursor:
        cursor.execute(_CHANGES, values)
        return cursor.fetchall()
