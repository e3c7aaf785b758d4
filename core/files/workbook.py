"""Streams the sheets of an XLSX workbook as rows of text.

Spreadsheet libraries either hold a whole sheet as a dense grid, which a few stray cells can blow up, or are
several times slower. This keeps only the shared strings in memory.
"""

import io
import posixpath
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import product
from string import ascii_uppercase
from typing import Any
from xml.parsers import expat

from django.utils.translation import gettext_lazy as _

from core.files import limits
from core.files.faults import excerpt
from core.files.source import Options, Source
from core.refusals import Refusal

_CHUNK = 64 * 1024
_SMALL_PART_BYTES = 32 * limits.MEGABYTE
_SMALL_PART_ELEMENTS = 200_000
_DATE_FORMATS = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_PERCENT_FORMATS = {9, 10}
_LETTERS = ["".join(letters) for size in (1, 2) for letters in product(ascii_uppercase, repeat=size)]
_COLUMN_OF = {letters: index for index, letters in enumerate(_LETTERS)}
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, ValueError, EOFError, RuntimeError)


def sheets(data: bytes, wanted: str = "") -> list["Sheet"]:
    """The visible sheets, or the one named."""
    return sheets_of(Source(data, options=Options(sheet=wanted)))


def sheets_of(source: Source) -> list["Sheet"]:
    """The visible sheets, or the one that the source's options name."""
    wanted = source.options.sheet
    try:
        book = _Book(source)
    except _DAMAGE as error:
        raise _damaged() from error
    visible = (sheet for sheet in book.sheets if not sheet.is_hidden)
    found = [sheet for sheet in visible if sheet.name.casefold() == wanted.casefold() or not wanted]
    if not found:
        raise Refusal(
            "unknown_sheet", _("The workbook has no visible sheet “%(name)s”."), name=excerpt(wanted)
        )
    return found


def _damaged() -> Refusal:
    return Refusal("unreadable_file", _("This is not an XLSX workbook, or it is damaged. Save it again."))


def _too_complex() -> Refusal:
    message = _("The workbook is too large or too complex when unpacked. Save the table as CSV.")
    return limits.TooLarge("workbook_too_large", message)


def _refuse_doctype(*_declaration: Any) -> None:
    raise _damaged()


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _open_archive(source: Source) -> zipfile.ZipFile:
    # Counted by their mark, as zipfile would first build the whole list.
    if source.data.count(b"PK\x01\x02") > limits.WORKBOOK_PARTS:
        raise _too_complex()
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    # With these two methods zipfile never unpacks more than a part declares, so the sizes can be trusted.
    if any(
        part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()
    ):
        raise _damaged()
    most = limits.MEMBER_UNPACKED_BYTES if source.work.allowance.for_members else limits.UNPACKED_BYTES
    if sum(part.file_size for part in archive.infolist()) > most:
        raise _too_complex()
    return archive


class _Book:
    def __init__(self, source: Source) -> None:
        self.source, self.archive = source, _open_archive(source)
        self._parts = {name.lower().replace("\\", "/"): name for name in self.archive.namelist()}
        links = [link for _parent, link in self._elements("xl/_rels/workbook.xml.rels", "Relationship")]
        paths = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
        by_type = {link["Type"].rpartition("/")[2]: paths[link["Id"]] for link in links}
        # An old module of macros is listed as a sheet with no part.
        listed = [sheet for _parent, sheet in self._elements("xl/workbook.xml", "sheet") if sheet["id"]]
        if len(listed) > limits.SHEETS:
            raise _too_complex()
        if len({paths[sheet["id"]].lower() for sheet in listed}) < len(listed):
            raise _damaged()
        self.sheets = [
            Sheet(
                self, sheet["name"], paths[sheet["id"]], is_hidden=sheet.get("state", "visible") != "visible"
            )
            for sheet in listed
        ]
        properties = self._elements("xl/workbook.xml", "workbookPr")
        from_1904 = any(found.get("date1904") in ("1", "true") for _parent, found in properties)
        self._epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
        self.styles = self._read_styles(by_type["styles"]) if "styles" in by_type else {}
        self.strings = self._read_strings(by_type["sharedStrings"]) if "sharedStrings" in by_type else []

    def parse(self, path: str, start: Any, end: Any, text: Any = None) -> Iterator[float]:
        """Feeds a part to the handlers, and pauses after each chunk with the share that is done."""
        names: dict[str, str] = {}
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = _refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
        part = self.archive.getinfo(self._parts[path.lower()])
        with self.archive.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                parser.Parse(chunk)
                if stream.tell() - parser.CurrentByteIndex > limits.MEGABYTE:  # one endless tag
                    raise _too_complex()
                if len(names) > limits.XML_NAMES:
                    raise _too_complex()
                self.source.work.check()
                yield stream.tell() / part.file_size
        parser.Parse(b"", True)
        yield 1.0

    def _elements(self, path: str, wanted: str) -> list[tuple[str, dict[str, str]]]:
        """The parent's name and the attributes of each such element of a small part."""
        if self.archive.getinfo(self._parts[path.lower()]).file_size > _SMALL_PART_BYTES:
            raise _too_complex()
        found: list[tuple[str, dict[str, str]]] = []
        parents = [""]

        def start(name: str, attributes: dict[str, str]) -> None:
            if len(parents) > limits.XML_DEPTH or len(found) > _SMALL_PART_ELEMENTS:
                raise _too_complex()
            if _local(name) == wanted:
                found.append((parents[-1], {_local(key): value for key, value in attributes.items()}))
            parents.append(_local(name))

        list(self.parse(path, start, lambda _name: parents.pop()))
        return found

    def _read_styles(self, path: str) -> dict[str, Callable[[str], str]]:
        """For each style that shows a number as a date or a percentage, how to write it so."""
        dates, percents = set(_DATE_FORMATS), set(_PERCENT_FORMATS)
        for parent, custom in self._elements(path, "numFmt"):
            pattern = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", custom["formatCode"][:255]).lower()
            if parent == "numFmts" and re.search("[dmyhs%]", pattern):
                (percents if "%" in pattern else dates).add(int(custom["numFmtId"]))
        formats = [
            int(xf.get("numFmtId", 0)) for parent, xf in self._elements(path, "xf") if parent == "cellXfs"
        ]
        return {
            str(index): self._date if number in dates else _percent
            for index, number in enumerate(formats)
            if number in dates or number in percents
        }

    def _date(self, serial: str) -> str:
        days = float(serial)
        if not 0 <= days < 2_900_000:
            return serial
        moment = self._epoch + timedelta(milliseconds=round(days * 86_400_000))
        return str(moment.time() if days < 1 else moment.date() if days.is_integer() else moment)

    def _read_strings(self, path: str) -> list[str]:
        reader = _TextReader()
        counted = size = 0
        for _share in self.parse(path, reader.start, reader.end, reader.text):
            size += sum(map(sys.getsizeof, reader.strings[counted:]))
            counted = len(reader.strings)
            if size > self.source.work.allowance.string_bytes:
                raise _too_complex()
        return reader.strings


def _number(value: str) -> str:
    """As Excel shows it: 15 digits, without the noise of binary fractions."""
    if value.isdigit() and len(value) < 16:
        return value
    text = f"{float(value):.15G}"
    # A fourth decimal tells the reader of numbers that this point does not group thousands.
    return f"{text}0" if text[-4:-3] == "." and "E" not in text else text


def _percent(value: str) -> str:
    return f"{_number(str(Decimal(_number(value)).scaleb(2)))}%"


class _TextReader:
    """Gathers the text of shared strings. Phonetic hints and formulas are left out."""

    def __init__(self) -> None:
        self.strings: list[str] = []
        self.open: list[str] = []
        self.value = ""

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.open.append(_local(name))
        if len(self.open) > limits.XML_DEPTH or len(self.strings) > limits.SHARED_STRINGS:
            raise _too_complex()

    def text(self, piece: str) -> None:
        # One character past the limit is enough for the cell to be refused.
        if (
            self.open[-1] in ("v", "t")
            and "rPh" not in self.open
            and len(self.value) <= limits.CELL_CHARACTERS
        ):
            self.value += piece[: limits.CELL_CHARACTERS + 1]

    def end(self, name: str) -> None:
        if self.open.pop() == "si":
            self.strings.append(self.value.replace("_x000D_", ""))
            self.value = ""


class _RowReader(_TextReader):
    def __init__(self, book: _Book) -> None:
        super().__init__()
        self.book = book
        self.finished: list[tuple[int, list[str]]] = []
        self.number = 0
        self.row: list[str] = []
        self.column = -1
        self.cell: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = _local(name)
        self.open.append(name)
        if len(self.open) > limits.XML_DEPTH:
            raise _too_complex()
        if name == "c":
            self.cell, self.value = attributes, ""
            place = attributes.get("r")
            self.column = (
                _COLUMN_OF.get(place.rstrip("0123456789"), limits.COLUMNS) if place else self.column + 1
            )
        elif name == "row":
            self.number, self.row, self.column = int(attributes.get("r", self.number + 1)), [], -1
            limits.check_rows(self.number)

    def end(self, name: str) -> None:
        name = self.open.pop()
        if name == "c" and self.value:
            if self.column >= limits.COLUMNS:
                raise limits.too_many_columns(self.number)
            if self.column != len(self.row):
                if self.column < len(self.row):
                    raise _damaged()
                self.row += [""] * (self.column - len(self.row))
            self.row.append(self._cell_text())
        elif name == "row" and self.row:
            self.finished.append((self.number, self.row))

    def _cell_text(self) -> str:
        match self.cell.get("t", "n"):
            case "n":
                return self.book.styles.get(self.cell.get("s", "0"), _number)(self.value)
            case "s":
                return self.book.strings[int(self.value)]
            case "b":
                return "TRUE" if self.value == "1" else "FALSE"
        return self.value


class Sheet:
    def __init__(self, book: _Book, name: str, path: str, *, is_hidden: bool = False) -> None:
        # Never empty: that is how a sheet is told from text.
        self.name, self.is_hidden = excerpt(name) or "?", is_hidden
        self.was_named = bool(book.source.options.sheet)
        self._book, self._path, self._share = book, path, 0.0

    def rows(self) -> Iterator[list[str]]:
        given = 0
        for number, row in self.filled_rows():
            for _blank in range(given + 1, number):
                yield []
            given = number
            yield row

    def filled_rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each with its number."""
        reader, work = _RowReader(self._book), self._book.source.work
        given = 0
        try:
            for share in self._book.parse(self._path, reader.start, reader.end, reader.text):
                self._share = share
                for number, row in reader.finished:
                    given = max(given + 1, number)
                    limits.check_rows(given)
                    work.check()
                    yield given, row
                reader.finished.clear()
        except (*_DAMAGE, ArithmeticError) as error:
            raise _damaged() from error

    def others(self) -> list["Sheet"]:
        return [sheet for sheet in self._book.sheets if sheet is not self]

    def note_as_unread(self) -> None:
        if self.name not in (unread := self._book.source.unread_sheets):
            unread.append(self.name)

    def share_read(self) -> float:
        return self._share
