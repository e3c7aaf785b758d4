"""An opening state as read, whose refusals name the table and the row. It needs no database."""

from collections import namedtuple
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.files import bundles, cells
from core.files.export import csv_cells
from core.files.faults import Faults, excerpt
from core.files.limits import TooLarge
from core.files.source import Source
from core.files.tables import Table
from core.refusals import Refusal
from core.rules.text import Text
from kase_portal.golive.opening.tables import EXCHANGE, LAYOUTS, POSITIONS, Layout

# A named tuple: `line`, the row's number in its table, and then the columns.
Row = Any

_FOR_PEOPLE = {"instructions", "readme", "notes", "help", "инструкция", "нұсқаулық", "примечания"}


class Opening:
    def __init__(self, source: Source) -> None:
        self._rows: dict[str, list[Row]] = {layout.name: [] for layout in LAYOUTS}
        for layout, table in _recognised(bundles.tables_of(source)):
            with naming(layout.name):
                self._rows[layout.name] = _read(layout, table)

    def __getitem__(self, layout: Layout) -> list[Row]:
        return self._rows[layout.name]

    def __len__(self) -> int:
        return sum(map(len, self._rows.values()))

    @property
    def exchange(self) -> Row:
        return self[EXCHANGE][0]

    @property
    def day(self) -> date:
        return self.exchange.day

    def store_each(self, layout: Layout, store: Callable[[Row], object]) -> None:
        """The refusals of `store` become the faults of its rows. Any fault undoes the whole load."""
        with faults_in(layout) as faults:
            for row in self[layout]:
                try:
                    store(row)
                except Refusal as refusal:
                    faults.add(row.line, "", refusal)

    def listing(self) -> Iterator[Sequence[str]]:
        yield ["table", "values"]
        for name, rows in self._rows.items():
            for row in rows:
                values = [" ".join(value) if isinstance(value, tuple) else value for value in row[1:]]
                written = zip(row._fields[1:], csv_cells(values), strict=True)
                yield [name, "; ".join(f"{column}={value}" for column, value in written if value)]


@contextmanager
def naming(table: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.text = Text(_("Table “%(table)s”: %(reason)s"), table=table, reason=refusal.text)
        raise


@contextmanager
def faults_in(layout: Layout) -> Iterator[Faults]:
    with naming(layout.name):
        yield (faults := Faults())
        faults.raise_if_any()


def _recognised(tables: list[tuple[str, Source]]) -> list[tuple[Layout, Source]]:
    """A table with a mistyped name is refused, or its rows would be lost without a word."""
    layouts = {cells.key(layout.name): layout for layout in LAYOUTS}
    found: dict[str, Source] = {}
    for name, table in tables:
        if (key := cells.key(name)) in _FOR_PEOPLE:
            continue
        if key not in layouts:
            message = _(
                "“%(name)s” is not a table of an opening state. "
                "Rename it to one of these, or remove it: %(names)s."
            )
            names = ", ".join(layout.name for layout in LAYOUTS)
            raise Refusal("unknown_table", message, name=excerpt(name), names=names)
        if found.setdefault(key, table) is not table:
            raise Refusal(
                "repeated_table", _("There are two tables “%(name)s”. Keep one."), name=excerpt(name)
            )
    if missing := [layout.name for key, layout in layouts.items() if layout.required and key not in found]:
        raise Refusal("missing_table", _("These tables are missing: %(names)s."), names=", ".join(missing))
    return [(layout, found[key]) for key, layout in layouts.items() if key in found]


def _read(layout: Layout, source: Source) -> list[Row]:
    table = Table(source, layout.columns)
    shape: Any = namedtuple("Row", ["line", *(column.name for column in layout.columns)])  # type: ignore[misc]
    rows: list[Row] = []
    for batch in table.batches():
        rows += map(shape._make, zip(batch.numbers, *batch.columns, strict=True))
        if len(rows) > layout.most_rows:
            message = _("Row %(row)s is one too many: the most rows that this table can have is %(most)s.")
            extra = rows[layout.most_rows]
            raise TooLarge("too_many_rows", message, row=str(extra.line), most=layout.most_rows)
    if layout.key:
        _refuse_repeats(layout, rows, table.faults)
    if not rows and layout.required and layout is not POSITIONS:
        raise Refusal("empty_table", _("It has no rows."))
    return rows


def _refuse_repeats(layout: Layout, rows: list[Row], faults: Faults) -> None:
    keys = list(map(attrgetter(*layout.key), rows))
    if len(set(keys)) == len(keys):
        return
    first_lines: dict[object, int] = {}
    for row, key in zip(rows, keys, strict=True):
        if (first := first_lines.setdefault(key, row.line)) != row.line:
            message = _("Row %(row)s has the same %(names)s.")
            faults.add(
                row.line, "", Refusal("repeated_row", message, row=str(first), names=", ".join(layout.key))
            )
    faults.raise_if_any()
