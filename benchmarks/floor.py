"""The least that PostgreSQL must do to clear a file: one COPY and one statement, with no check at all."""

from pathlib import Path
from typing import Any

from django.db import connection, transaction

from clearing.models import Session

_PREPARE = """
    CREATE SCHEMA floor;
    CREATE TABLE floor.trades (
        trade_id text PRIMARY KEY, time timestamp, series text, buyer text, seller text,
        quantity integer, price numeric
    ) WITH (autovacuum_enabled = false);
    CREATE TABLE floor.series AS
        SELECT series.code AS series, trim_scale(tick) AS tick, trim_scale(tick_value / tick) AS point_value,
               starting_price AS previous
        FROM clearing_series AS series JOIN clearing_contracttype AS kind ON kind.id = contract_type_id;
    CREATE TABLE floor.carried (account text, series text, position bigint);
"""
_PRICES = """
    SELECT series, point_value, previous, coalesce(round(average / tick) * tick, previous) AS price
    FROM floor.series LEFT JOIN (
        SELECT series, sum(quantity * price) / sum(quantity) AS average FROM floor.trades GROUP BY series
    ) AS traded USING (series)
"""
# CREATE TABLE AS may use parallel workers, which INSERT may not, and it has no index to keep.
_MARK = f"""
    CREATE TABLE floor.positions WITH (autovacuum_enabled = false) AS
    WITH prices AS MATERIALIZED ({_PRICES})
    SELECT account, series, position,
           (price * position - previous * opening - cost) * point_value AS variation_margin
    FROM (
        SELECT account, series, sum(opening + traded)::bigint AS position, sum(opening) AS opening,
               sum(cost) AS cost
        FROM (
            SELECT account, series, position::integer AS opening, 0 AS traded, 0::numeric AS cost
            FROM floor.carried
            UNION ALL SELECT buyer, series, 0, quantity, quantity * price FROM floor.trades
            UNION ALL SELECT seller, series, 0, -quantity, -quantity * price FROM floor.trades
        ) AS legs
        GROUP BY account, series
    ) AS totals JOIN prices USING (series)
"""
_CARRY_OVER = f"""
    UPDATE floor.series SET previous = price FROM ({_PRICES}) AS prices
    WHERE prices.series = floor.series.series;
    TRUNCATE floor.carried, floor.trades;
    INSERT INTO floor.carried SELECT account, series, position FROM floor.positions WHERE position <> 0;
    DROP TABLE floor.positions;
"""
_DIFFERENCES = """
    WITH lines AS (
        SELECT account.code AS account, series.code AS series, closing AS position, variation_margin
        FROM clearing_positionline
        JOIN clearing_tradingaccount AS account ON account.id = account_id
        JOIN clearing_series AS series ON series.id = series_id
        WHERE session_id = %(session)s
    )
    SELECT concat_ws(' ', account, series), concat_ws(' ', ours.position, ours.variation_margin),
           concat_ws(' ', floors.position, floors.variation_margin)
    FROM lines AS ours FULL JOIN floor.positions AS floors USING (account, series)
    WHERE (ours.position, ours.variation_margin) IS DISTINCT FROM (floors.position, floors.variation_margin)
    UNION ALL
    SELECT 'certificate of ' || code, ours.variation_margin::text, floors.variation_margin::text
    FROM (
        SELECT code, variation_margin FROM clearing_certificate
        JOIN members_member AS member ON member.id = member_id WHERE session_id = %(session)s
    ) AS ours FULL JOIN (
        SELECT split_part(account, '/', 1) AS code, sum(variation_margin) AS variation_margin
        FROM floor.positions GROUP BY 1
    ) AS floors USING (code)
    WHERE ours.variation_margin IS DISTINCT FROM coalesce(floors.variation_margin, 0)
"""


def prepare() -> None:
    """Only the contracts' terms come from the portal. The floor works out its own prices and positions."""
    with connection.cursor() as cursor:
        cursor.execute(_PREPARE)


@transaction.atomic
def clear(file: Path) -> None:
    with connection.cursor() as cursor, file.open("rb") as trades:
        with cursor.copy("COPY floor.trades FROM STDIN (FORMAT csv, HEADER)") as copy:
            while block := trades.read(2**17):
                copy.write(block)
        cursor.execute(_MARK)


def carry_over() -> None:
    """Keeps the day's prices and open positions, and leaves the table of trades empty for the next day."""
    with connection.cursor() as cursor:
        cursor.execute(_CARRY_OVER)


def differences(session: Session) -> list[tuple[Any, ...]]:
    """What differs, our figures and the floor's: every position, and every certificate's variation margin."""
    with connection.cursor() as cursor:
        cursor.execute(_DIFFERENCES, {"session": session.pk})
        return cursor.fetchall()
