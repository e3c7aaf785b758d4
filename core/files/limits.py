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
XML_DEPTH = 32
FAULTS = 100


class TooLarge(Refusal):
    http_status = 413


def check_size(size: int) -> None:
    if size > FILE_BYTES:
        message = _("The file is larger than %(limit)s MB. Split it into several.")
        raise TooLarge("file_too_large", message, limit=FILE_BYTES // MEGABYTE)


def check_rows(count: int) -> None:
    if count > ROWS:
        message = _("The file has more than %(limit)s rows. Split it into several.")
        raise TooLarge("too_many_rows", message, limit=ROWS)


def too_many_columns(row: int) -> TooLarge:
    message = _("Row %(row)s has more than %(limit)s columns.")
    return TooLarge("too_many_columns", message, row=str(row), limit=COLUMNS)
