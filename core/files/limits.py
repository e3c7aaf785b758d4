"""The most that a file may hold. A million trades are about 65 MB as CSV, 350 MB as unpacked XLSX."""

from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal

MEGABYTE = 1024 * 1024

FILE_BYTES = 256 * MEGABYTE
ROWS = 3_000_000
COLUMNS = 256
LINE_BYTES = 32 * 1024
CELL_CHARACTERS = 2_000
UNPACKED_BYTES = 768 * MEGABYTE
SHARED_STRINGS = 4_000_000
SHEETS = 100
WORKBOOK_PARTS = 10_000
XML_NAMES = 10_000
XML_DEPTH = 32
FAULTS = 100
MEMORY_BYTES = 800 * MEGABYTE
# What a long table earns beyond its allowance of time: so much a sound row, but no more than its size buys.
SECONDS_A_ROW = 60e-6
SECONDS_A_MEGABYTE = 2

_MEMBER_FILE_BYTES = 2 * MEGABYTE
MEMBER_UNPACKED_BYTES = 32 * MEGABYTE


class TooLarge(Refusal):
    http_status = 413


def check_size(size: int, *, for_members: bool = False) -> None:
    if size > (most := _MEMBER_FILE_BYTES if for_members else FILE_BYTES):
        message = _("The file is larger than %(limit)s MB. Split it into several.")
        raise TooLarge("file_too_large", message, limit=most // MEGABYTE)


def check_rows(count: int) -> None:
    if count > ROWS:
        message = _("The file has more than %(limit)s rows. Split it into several.")
        raise TooLarge("too_many_rows", message, limit=ROWS)


def too_many_columns(row: int) -> TooLarge:
    message = _("Row %(row)s has more than %(limit)s columns.")
    return TooLarge("too_many_columns", message, row=str(row), limit=COLUMNS)
