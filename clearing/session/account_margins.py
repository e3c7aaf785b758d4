"""Each trading account's margins, worked out as if it stood alone (CR 5.5, 18.2)."""

from django.db import connection

from clearing.models import SeriesResult, Session
from clearing.rules.initial_margin import MarginModel

_POSITIONS_BY_ACCOUNT = """
    SELECT member_id, account_id, sum(variation_margin), array_agg(series_id), array_agg(closing)
    FROM clearing_positionline WHERE session_id = %s
    GROUP BY member_id, account_id
"""
_STORE = """
    COPY clearing_accountresult (session_id, member_id, account_id, variation_margin, initial_margin)
    FROM STDIN
"""


def margin_accounts(session: Session, results: list[SeriesResult], model: MarginModel) -> None:
    codes = {result.series_id: result.series.code for result in results}
    with connection.cursor() as cursor:
        cursor.execute(_POSITIONS_BY_ACCOUNT, [session.pk])
        accounts = cursor.fetchall()
        with cursor.copy(_STORE) as copy:
            for member_id, account_id, variation, series_ids, quantities in accounts:
                initial = model.initial_margin(
                    dict(zip(map(codes.__getitem__, series_ids), quantities, strict=True))
                )
                copy.write_row((session.pk, member_id, account_id, variation, initial))
