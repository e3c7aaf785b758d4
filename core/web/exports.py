"""A list as a CSV or XLSX download."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.files.export import table_response
from core.refusals import Refusal
from core.web.blocks import Column, fetched

MAX_EXPORT_ROWS = 200_000
_CHUNK = 2000


def count_up_to(rows: Any, limit: int) -> int:
    """Stops counting at `limit`, so that a huge table costs no more than a large one."""
    return rows.order_by()[:limit].count() if isinstance(rows, QuerySet) else min(len(rows), limit)


def export(name: str, columns: Sequence[Column], rows: Any, file_format: Any) -> HttpResponse:
    if file_format not in ("csv", "xlsx"):
        raise Refusal("unknown_format", _("A list can be exported as CSV or XLSX."))
    if count_up_to(rows, MAX_EXPORT_ROWS + 1) > MAX_EXPORT_ROWS:
        raise Refusal(
            "export_too_long",
            _("An export holds at most %(limit)s rows. Narrow the list with its filters."),
            limit=MAX_EXPORT_ROWS,
        )
    headers = [str(column.label) for column in columns]
    return table_response(f"{name}-{clock.today()}", headers, _cells(columns, rows), file_format)


def _cells(columns: Sequence[Column], rows: Any) -> Iterator[list[Any]]:
    source = rows.iterator(chunk_size=_CHUNK) if isinstance(rows, QuerySet) else iter(rows)
    while chunk := fetched(islice(source, _CHUNK), columns):
        yield from ([column.cell(row) for column in columns] for row in chunk)
