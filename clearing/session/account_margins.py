"""Each trading account's margins, worked out as if it stood alone (CR 5.5, 18.2)."""

from decimal import Decimal

from django.db import connection

from clearing.models import Session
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


def work_out_accounts(session: Session, model: MarginModel) -> list[tuple[int, int, Decimal, Decimal]]:
    """Member id, account id, variation margin and initial margin."""
    code_of = dict(session.series_results.values_list("series_id", "series__code")).__getitem__
    with connection.cursor() as cursor:
        cursor.execute(_POSITIONS_BY_ACCOUNT, [session.pk])
        return [
            (
                member,
                account,
                variation,
                model.initial_margin(dict(zip(map(code_of, series), held, strict=True))),
            )
            for member, account, variation, series, held in cursor.fetchall()
        ]


def margin_accounts(session: Session, model: MarginModel) -> None:
    results = work_out_accounts(session, model)
    with connection.cursor() as cursor, cursor.copy(_STORE) as copy:
        for result in results:
            copy.write_row((session.pk, *result))
