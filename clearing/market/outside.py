"""Which trades lie outside the limits, as those stood at each trade's own time."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import connection

from clearing import hooks
from clearing.market.live import SeriesDay
from core import calendar, clock

# The day's standing trades, each with its `lowest` and `highest`. It takes the values that `spans` gives.
TRADES_WITH_BOUNDS = """
    clearing_trade
    JOIN unnest(%(series)s::bigint[], %(since)s::timestamptz[], %(until)s::timestamptz[],
                %(lower)s::numeric[], %(upper)s::numeric[])
         AS bounds (series_id, since, until, lowest, highest) USING (series_id)
    WHERE day = %(day)s AND state = 'reported' AND time >= since AND time < until
"""
_OUTSIDE = f"""{TRADES_WITH_BOUNDS} AND price NOT BETWEEN lowest AND highest
    AND (%(submission)s::bigint IS NULL OR submission_id = %(submission)s)
"""
_SUMMARY = f"""
    SELECT count(*), md5(string_agg(concat_ws(' ', trade_id, submission_id), ',' ORDER BY trade_id)),
           array_agg(DISTINCT submission_id) FILTER (WHERE submission_id IS NOT NULL)
    FROM {_OUTSIDE}
"""
_FURTHEST = f"""
    SELECT trade_id, lowest, highest FROM {_OUTSIDE}
    ORDER BY greatest(price - highest, lowest - price) / greatest(highest - lowest, 1e-6) DESC, trade_id
    LIMIT %(most)s
"""


@dataclass(frozen=True)
class OutsideTrades:
    """`digest` changes whenever the set does. `furthest` has the first few ids, each with its bounds."""

    count: int
    digest: str
    submission_ids: list[int]
    furthest: dict[str, tuple[Decimal, Decimal]]


NONE = OutsideTrades(0, "", [], {})


def spans(day: date, market: dict[str, SeriesDay]) -> dict[str, Any]:
    """Each series' day, cut at its shifts."""
    former = {code: bounds for found in hooks.former_bounds(day) for code, bounds in found.items()}
    rows: list[tuple[int, datetime, datetime, Decimal, Decimal]] = []
    for code, item in market.items():
        since = clock.at(day)
        last = hooks.FormerBounds(item.lower, item.upper, clock.at(day + calendar.DAY))
        for bounds in [*former.get(code, ()), last]:
            rows.append((item.series.pk, since, bounds.until, bounds.lower, bounds.upper))
            since = max(since, bounds.until)
    names = ("series", "since", "until", "lower", "upper")
    return {"day": day, **{name: [row[place] for row in rows] for place, name in enumerate(names)}}


def outside_trades(
    day: date, market: dict[str, SeriesDay], *, most: int, submission_id: int | None = None
) -> OutsideTrades:
    values = {**spans(day, market), "submission": submission_id, "most": most}
    with connection.cursor() as cursor:
        cursor.execute(_SUMMARY, values)
        count, digest, submission_ids = cursor.fetchone()
        if not count:
            return NONE
        cursor.execute(_FURTHEST, values)
        furthest = {trade_id: (lower, upper) for trade_id, lower, upper in cursor.fetchall()}
    return OutsideTrades(count, digest, submission_ids or [], furthest)


def narrowest(day: date, market: dict[str, SeriesDay]) -> dict[int, tuple[Decimal, Decimal]]:
    """By series id: a price between these was within the limits all day."""
    cut = spans(day, market)
    found: dict[int, tuple[Decimal, Decimal]] = {}
    for series_id, lower, upper in zip(cut["series"], cut["lower"], cut["upper"], strict=True):
        known = found.get(series_id, (lower, upper))
        found[series_id] = max(lower, known[0]), min(upper, known[1])
    return found
