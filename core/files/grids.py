"""A grid is one way to see a file as rows of text: a sheet of a workbook, or text cut at one separator."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import chain, compress, islice, zip_longest
from typing import Protocol

from django.utils.translation import gettext_lazy as _

from core.files import encodings, limits, workbook
from core.files.source import Source
from core.files.work import Work
from core.refusals import Refusal

_SEPARATORS = ",;\t|"
_MOST_CUT_AT_ONCE = 4 * limits.MEGABYTE

# Some rows' numbers, and their cells column by column. Blank lines are left out.
Block = tuple[Sequence[int], list[Sequence[str]]]


class Grid(Protocol):
    name: str

    def rows(self) -> Iterator[list[str]]:
        """Every row from the first, blank ones too, so that counting them gives the row's number."""

    def share_read(self) -> float: ...


def grids_of(source: Source) -> list[Grid]:
    """The format is told from the content, whatever the file's name."""
    data = source.data
    limits.check_size(len(data), for_members=source.work.allowance.for_members)
    source.work.resume()
    if data.startswith(b"PK\x03\x04"):
        return [*workbook.sheets_of(source)]
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = _("This is an old XLS workbook, or one with a password. Save it as plain XLSX or CSV.")
        raise Refusal("unreadable_file", message)
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"Rar!", b"7z\xbc")):
        raise Refusal("unreadable_file", _("This file is not a table. Send CSV or XLSX."))
    if not data or data.isspace():
        raise Refusal("empty_file", _("The file is empty."))
    limits.check_rows(data.count(b"\n") or data.count(b"\r"))
    _check_line_lengths(data)
    encoding = encodings.detect(data, source.options.encoding)
    declared = re.match(r'"?sep=(.)"?\W*?[\r\n]', data[:64].decode(encoding, "ignore"), re.IGNORECASE)
    separators = declared[1] if declared and declared[1] not in '"\r' else _SEPARATORS
    return [_Delimited(data, encoding, separator, source.work) for separator in separators]


def blocks_of(grid: Grid, skip: int, size: int) -> Iterator[Block]:
    """The rows after the first `skip`, so many at a time."""
    if isinstance(grid, _Delimited):
        return grid.blocks(skip, size)
    return _in_blocks(islice(grid.rows(), skip, None), skip + 1, size)


def _in_blocks(rows: Iterator[list[str]], first: int, size: int) -> Iterator[Block]:
    while some := list(islice(rows, size)):
        numbers: Sequence[int] = range(first, first + len(some))
        first += len(some)
        if not all(some):
            numbers, some = list(compress(numbers, some)), list(filter(None, some))
        yield numbers, list(zip_longest(*some, fillvalue=""))


def _check_line_lengths(data: bytes) -> None:
    start = 0
    while len(data) - start > limits.LINE_BYTES:
        window = (start, start + limits.LINE_BYTES + 1)
        end = max(data.rfind(b"\n", *window), data.rfind(b"\r", *window))
        if end < 0:
            raise limits.TooLarge(
                "line_too_long",
                _("Line %(line)s is longer than %(limit)s bytes."),
                line=str(data.count(b"\n", 0, start) + 1),
                limit=limits.LINE_BYTES,
            )
        start = end + 1


class _Delimited:
    name = ""

    def __init__(self, data: bytes, encoding: str, separator: str, work: Work) -> None:
        self._work = work
        self._data, self._encoding, self._separator = data, encoding, separator
        self._stream, self._lines_read = io.BytesIO(), 0

    def rows(self) -> Iterator[list[str]]:
        self._stream = io.BytesIO(self._data)
        # Kept here, because a wrapper that is dropped closes its stream.
        self._text = io.TextIOWrapper(self._stream, self._encoding, newline="")
        return self._records(self._text)

    def blocks(self, skip: int, size: int) -> Iterator[Block]:
        """Plain lines are cut straight into columns. From the first that are not, `csv` reads the rest."""
        for _row in islice(self.rows(), skip):
            pass
        first, lines_read = skip + 1, self._lines_read
        while lines := list(islice(self._text, size)):
            if (columns := self._cut(lines)) is None:
                yield from _in_blocks(self._records(chain(lines, self._text), lines_read), first, size)
                return
            yield range(first, first + len(lines)), columns
            first, lines_read = first + len(lines), lines_read + len(lines)

    def _cut(self, lines: list[str]) -> list[Sequence[str]] | None:
        """None unless every line has as many cells as the first, and nothing that `csv` would treat apart."""
        if sum(map(len, lines)) > _MOST_CUT_AT_ONCE:
            return None
        separator, text = self._separator, "".join(lines).replace("\r\n", "\n").removesuffix("\n")
        width = lines[0].count(separator) + 1
        if not 1 < width <= limits.COLUMNS or '"' in text or "\r" in text:
            return None
        # Each line's end becomes a cell of its own, which must then fall in a column of its own.
        text = separator + text.replace("\n", f"{separator}\n{separator}")
        cells, step = text.split(separator), width + 1
        if len(cells) != step * len(lines) or cells[step::step].count("\n") != len(lines) - 1:
            return None
        return None if f"{separator} " in text else [cells[place::step] for place in range(1, step)]

    def _records(self, lines: Iterator[str], lines_before: int = 0) -> Iterator[list[str]]:
        # Strict, or a quote that is never closed would swallow the rows after it without a word.
        reader = csv.reader(
            self._metered(lines), delimiter=self._separator, skipinitialspace=True, strict=True
        )
        read = lines_before
        try:
            for row in reader:
                read = self._lines_read = lines_before + reader.line_num
                if len(row) > limits.COLUMNS:
                    if any(row[limits.COLUMNS :]):
                        raise limits.too_many_columns(read)
                    del row[limits.COLUMNS :]
                yield row
        except csv.Error as error:
            message = _(
                "The quotation marks on line %(line)s do not pair up. Put the whole cell in quotes, "
                "and double any quote inside it."
            )
            raise Refusal("broken_quotes", message, line=str(read + 1)) from error

    def _metered(self, lines: Iterator[str]) -> Iterator[str]:
        """By the line, as quotes can make one row of the whole file."""
        for line in lines:
            self._work.check()
            yield line

    def share_read(self) -> float:
        return self._stream.tell() / len(self._data)
