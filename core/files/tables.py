"""The one reader of tables. It streams in batches, and parses a column at a time, each distinct cell once."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from itertools import islice
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.files import cells, dates
from core.files.columns import Column, find_header
from core.files.faults import Faults
from core.files.grids import blocks_of, grids_of
from core.files.numbers import Habits
from core.files.source import Source
from core.refusals import Conflict, Refusal

BATCH_ROWS = 2_000
_MEMO_SIZE = 200_000
_PLAIN_IDS = re.compile(rf"(?:[A-Za-z0-9_:/-]{{1,{cells.IDENTIFIER_LENGTH}}}\n)*")
_TOTAL = re.compile(
    r"(?:(?:grand |sub)?totals?|sum|итого?|общий итог|всего|барлығы|жиыны|жиынтығы|қорытынды)(?:[:. ].*)?",
    re.IGNORECASE,
)


class Memo(dict[Any, Any]):
    """Works each key's value out once. `map(memo.__getitem__, column)` then runs at the speed of a dict."""

    def __init__(self, work_out: Callable[[Any], Any]) -> None:
        self._work_out = work_out

    def __missing__(self, key: Any) -> Any:
        if len(self) >= _MEMO_SIZE:
            self.clear()
        value = self[key] = self._work_out(key)
        return value

    def of(self, keys: Iterable[Any]) -> list[Any]:
        return list(map(self.__getitem__, keys))


@dataclass(frozen=True)
class Batch:
    """Some rows' numbers in the file, and their values, column by column in the declared order."""

    numbers: Sequence[int]
    columns: Sequence[Sequence[Any]]


def in_batches(rows: Iterable[Sequence[Any]]) -> Iterator[Batch]:
    """Of rows that each begin with their number."""
    rows = iter(rows)
    while some := list(islice(rows, BATCH_ROWS)):
        numbers, *columns = zip(*some, strict=True)
        yield Batch(numbers, columns)


class Table:
    """Can be read once. Faulty rows are left out, and when the rows run out they are raised as `FaultyRows`.

    Whoever finds more wrong with a row adds to `faults`, so that the sender hears of everything at once.
    """

    def __init__(self, source: Source, columns: Sequence[Column], key: Sequence[str] = ()) -> None:
        self.columns, self._key = columns, key
        self.count = 0
        self._source, self.work = source, source.work
        self._header = find_header(grids_of(source), columns)
        self.faults = Faults({column.name: self._header.title(column.name) for column in columns})
        self._parsers: list[Memo] = []
        self._past_total = False

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each row's number, and its values by column name. A `key` seen with other values is a fault."""
        names = [column.name for column in self.columns]
        seen: dict[tuple[Any, ...], tuple[int, bytes]] = {}
        for batch in self.batches():
            for number, *values in zip(batch.numbers, *batch.columns, strict=True):
                row = dict(zip(names, values, strict=True))
                if self._key:
                    digest = blake2b(repr(values).encode(), digest_size=12).digest()
                    first, content = seen.setdefault(tuple(row[name] for name in self._key), (number, digest))
                    if content != digest:
                        message = _("Row %(row)s has the same %(names)s with other content.")
                        clash = Conflict("conflict", message, row=str(first), names=", ".join(self._key))
                        self.faults.add(number, "", clash)
                        continue
                yield number, row

    def listing(self) -> Iterator[Sequence[object]]:
        """The column names, then the rows as understood."""
        yield [column.name for column in self.columns]
        for _number, row in self.rows():
            yield list(row.values())

    def batches(self) -> Iterator[Batch]:
        grid, work = self._header.grid, self.work
        work.resume()
        for numbers, raw in blocks_of(grid, self._header.row, BATCH_ROWS):
            if numbers and (batch := self._parse(numbers, raw)).numbers:
                self.count += len(batch.numbers)
                work.earn(self.count, len(self._source.data), in_workbook=bool(grid.name))
                work.check_now()
                yield batch
                work.resume()
            work.check()
            self._source.progress(self.count, grid.share_read())
        self.faults.raise_if_any()

    def _parse(self, numbers: Sequence[int], raw: list[Sequence[str]]) -> Batch:
        width = len(self._header.titles)
        raw += [[""] * len(numbers)] * (width - len(raw))
        if not self._parsers:
            style = self._style(raw)
            self._parsers = [Memo(_cell_parser(column, style)) for column in self.columns]
        written = [self._cells_of(column, raw) for column in self.columns]
        if not any(map(any, raw[width:])):
            try:
                return Batch(numbers, list(map(_parse_column, self.columns, self._parsers, written)))
            except Refusal:
                pass
        parsed = map(self._parse_row, numbers, zip(*raw, strict=True), zip(*written, strict=True))
        kept = {number: values for number, values in zip(numbers, parsed, strict=True) if values}
        return Batch(list(kept), list(zip(*kept.values(), strict=True)))

    def _style(self, raw: list[Sequence[str]]) -> cells.Style:
        options = self._source.options
        if options.decimal_mark:
            return cells.Style(Habits.stated(options.decimal_mark), options.date_order)
        numeric = (column for column in self.columns if column.parse in cells.NUMERIC)
        seen = {cell[:60] for column in numeric for cell in self._cells_of(column, raw)}
        return cells.Style(Habits.seen_in(map(cells.clean, seen)), options.date_order)

    def _cells_of(self, column: Column, raw: list[Sequence[str]]) -> Sequence[Any]:
        match self._header.places.get(column.name):
            case (place,):
                return raw[place]
            case (time_place, date_place):
                return list(zip(raw[time_place], raw[date_place], strict=True))
        return [""] * len(raw[0])

    def _parse_row(self, number: int, row: Sequence[str], written: Sequence[Any]) -> list[Any]:
        """The row's values, or nothing if it is faulty or holds no data."""
        self.work.check()
        if any(map(cells.clean, row[len(self._header.titles) :])):
            message = _(
                "The row has more cells than the header. Put quotes round a cell that holds the separator."
            )
            self.faults.add(number, "", Refusal("extra_cells", message))
            return []
        values, refusals = [], {}
        for column, parser, cell in zip(self.columns, self._parsers, written, strict=True):
            try:
                values.append(parser[cell])
            except Refusal as refusal:
                refusals[column.name] = refusal
        if refusals and not self._holds_no_data(row, refusals):
            for name, found in refusals.items():
                self.faults.add(number, name, found)
        return [] if refusals else values

    def _holds_no_data(self, row: Sequence[str], refusals: dict[str, Refusal]) -> bool:
        """A blank row, a repeated header, a total, or a signature under the total."""
        filled = [cell for cell in map(cells.clean, row) if cell]
        if not filled or filled == [title for title in self._header.titles if title]:
            return True
        if not any(refusal.code == "empty_cell" for refusal in refusals.values()):
            return False
        if _TOTAL.fullmatch(filled[0]):
            self._past_total = True
            return True
        return self._past_total and len(filled) <= 3 and not any(map(str.isdigit, filled[0][:12]))


def _cell_parser(column: Column, style: cells.Style) -> Callable[[Any], Any]:
    def parse(written: str | tuple[str, str]) -> Any:
        cell, day_cell = (written, "") if isinstance(written, str) else written
        cells.check_length(cell)
        if column.parse is cells.moment and (plain := dates.read_plain_moment(cell)):
            return plain
        cell = cells.clean(cell)
        if cell and day_cell:
            return dates.read_moment(cell, style.date_order, cells.clean(day_cell))
        if cell:
            return column.parse(cell, style)
        if column.required:
            raise Refusal("empty_cell", _("A value is needed for %(name)s."), name=column.name)
        return column.default

    return parse


def _parse_column(column: Column, parser: Memo, written: Sequence[Any]) -> Sequence[Any]:
    if column.parse is cells.identifier:
        # Ids never repeat, so a memo is no help; but plain ones need no parsing.
        joined = "\n".join(written) + "\n"
        if joined.count("\n") == len(written) and _PLAIN_IDS.fullmatch(joined):
            return written
    return parser.of(written)
