"""Tables as CSV and XLSX. Text stays text; numbers and dates become real cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any

import xlsxwriter
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _

from core import texts
from core.clock import ALMATY
from core.refusals import Refusal
from core.rules.text import Tenge, Text

CSV = "text/csv; charset=utf-8"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PDF = "application/pdf"

ROWS_PER_SHEET = 1_048_575
_EXCEL_DIGITS = 15
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
# A spreadsheet set to another separator would start a new cell at these.
_FORMULA_AFTER_SEPARATOR = re.compile(r'([;\t\r\n])(?=[ "]*[=+\-@])')

Rows = Iterable[Sequence[Any]]


@dataclass(frozen=True)
class Sheet:
    """A cell is a str, lazy string, Text, int, Decimal, Tenge, date, datetime, bool or None."""

    name: Any
    headers: Sequence[Any]
    rows: Rows


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    """An attachment. The name may hold a user's words."""
    name = re.sub(r'[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069/\\:*?"<>|]+', "-", filename).strip(" .-")
    return HttpResponse(
        content,
        content_type=content_type,
        headers={
            "Content-Disposition": str(content_disposition_header(True, name[-150:] or "download")),
            "X-Content-Type-Options": "nosniff",
            "Cache-Control": "private, no-store",
        },
    )


def table_response(filename_stem: str, headers: Sequence[Any], rows: Rows, file_format: str) -> HttpResponse:
    if file_format == "csv":
        return download(csv_bytes(headers, rows), f"{filename_stem}.csv", CSV)
    if file_format == "xlsx":
        return download(workbook_bytes([Sheet(filename_stem, headers, rows)]), f"{filename_stem}.xlsx", XLSX)
    raise Refusal("unknown_format", _("A table comes as csv or xlsx, not as “%(name)s”."), name=file_format)


def csv_bytes(headers: Sequence[Any], rows: Rows) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles Cyrillic."""
    output = io.StringIO()
    csv.writer(output).writerows(map(csv_cells, chain([headers], rows)))
    return output.getvalue().encode("utf-8-sig")


def csv_cells(row: Sequence[Any]) -> list[str]:
    """Numbers with a point, ISO dates in Almaty time, and an apostrophe before what could be a formula."""
    return [_csv_cell(_plain(value)) for value in row]


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """Rows are streamed. Those that one sheet can't hold go on in the next."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as workbook:
        writer = _WorkbookWriter(workbook)
        for sheet in sheets:
            rows = iter(sheet.rows)
            writer.add(sheet, islice(rows, ROWS_PER_SHEET))
            for first in rows:
                writer.add(sheet, chain([first], islice(rows, ROWS_PER_SHEET - 1)))
    return output.getvalue()


def _plain(value: Any) -> str | Decimal | int | date | None:
    match value:
        case bool():
            return str(_("Yes") if value else _("No"))
        case datetime():
            return (value.astimezone(ALMATY) if value.tzinfo else value).replace(tzinfo=None)
        case None | Decimal() | int() | date():
            return value
        case Tenge():
            return Decimal(f"{value.amount:.2f}")
        case Text() | dict():
            return texts.show(value)
    return str(value)


def _csv_cell(value: str | Decimal | int | date | None) -> str:
    match value:
        case None:
            return ""
        case str():
            text = _FORMULA_AFTER_SEPARATOR.sub(r"\1'", value)
            return f"'{text}" if _FORMULA.match(value) else text
        case Decimal():
            return f"{value:zf}"
    return str(value)


class _WorkbookWriter:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self.header_style = workbook.add_format(
            {"bold": True, "font_color": "#FFFFFF", "bg_color": "#12395B", "valign": "vcenter"}
        )
        self.styles: dict[str, Any] = {}

    def add(self, sheet: Sheet, rows: Iterator[Sequence[Any]]) -> None:
        worksheet = self.workbook.add_worksheet(self._free_name(str(sheet.name)))
        widths: dict[int, int] = {}
        for column, header in enumerate(sheet.headers):
            worksheet.write_string(0, column, str(header), self.header_style)
            widths[column] = len(str(header)) + 2
        number = 0
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row):
                width = self._write(worksheet, number, column, _plain(value))
                widths[column] = max(widths.get(column, 0), width)
        for column, width in widths.items():
            worksheet.set_column(column, column, min(width + 2, 70))
        if sheet.headers:
            worksheet.freeze_panes(1, 0)
            worksheet.autofilter(0, 0, number, len(sheet.headers) - 1)

    def _write(self, worksheet: Any, row: int, column: int, value: Any) -> int:
        """Writes a cell, and returns the width that it needs."""
        match value:
            case None | "":
                return 0
            case datetime():
                worksheet.write_datetime(row, column, value, self._style("dd.mm.yyyy hh:mm:ss"))
                return 19
            case date():
                worksheet.write_datetime(row, column, value, self._style("dd.mm.yyyy"))
                return 10
            case Decimal() | int() if len(Decimal(value).normalize().as_tuple().digits) <= _EXCEL_DIGITS:
                decimals = "0" * len(f"{Decimal(value):f}".partition(".")[2])
                worksheet.write_number(row, column, value, self._style(f"#,##0.{decimals}".rstrip(".")))
                return len(f"{value:,}")
        # A number with more digits than Excel keeps is written as text, so that no tiyn is lost.
        text = f"{value:f}" if isinstance(value, Decimal) else str(value)
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # xlsxwriter would take it for its own rich-text XML
        worksheet.write_string(row, column, text, self._style("@"))
        return len(text)

    def _style(self, pattern: str) -> Any:
        if pattern not in self.styles:
            self.styles[pattern] = self.workbook.add_format({"num_format": pattern})
        return self.styles[pattern]

    def _free_name(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:31].strip("' ") or "Sheet"
        taken = {worksheet.name.lower() for worksheet in self.workbook.worksheets()}
        name, copy = stem, 1
        while name.lower() in taken:
            copy += 1
            name = f"{stem[:25]} ({copy})"
        return name
