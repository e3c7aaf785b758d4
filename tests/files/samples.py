"""One day's trades, and ways to save them."""

import io
from datetime import datetime
from decimal import Decimal

import xlsxwriter

from clearing.loaders import TRADE_COLUMNS
from core.clock import ALMATY
from core.files.source import Options, Source
from core.files.tables import Table

HEADER = "trade_id,time,series,buyer,seller,quantity,price\n"
CLEAN = (
    HEADER
    + "1001,2025-04-07 10:02:11,F_USDKZT2506,ALFA,BETA,100,521.35\n"
    + "1002,2025-04-07 10:47:03,F_USDKZT2506,BETA,ALFA/C1,1250,5611.3\n"
)
ROWS = [
    [
        "1001",
        datetime(2025, 4, 7, 10, 2, 11, tzinfo=ALMATY),
        "F_USDKZT2506",
        "ALFA",
        "BETA",
        100,
        Decimal("521.35"),
    ],
    [
        "1002",
        datetime(2025, 4, 7, 10, 47, 3, tzinfo=ALMATY),
        "F_USDKZT2506",
        "BETA",
        "ALFA/C1",
        1250,
        Decimal("5611.3"),
    ],
]


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    table = Table(Source(data, options=Options(**options)), TRADE_COLUMNS, key=["trade_id"])
    return list(table.listing())[1:]


def workbook(*sheets, **options):
    """Each sheet is a list of rows."""
    output = io.BytesIO()
    options = {"default_date_format": "dd.mm.yyyy hh:mm", "remove_timezone": True, **options}
    with xlsxwriter.Workbook(output, options) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return output.getvalue()
