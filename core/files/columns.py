"""Declares a table's columns, and finds them in a file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.files import cells, other_sheets
from core.files.faults import excerpt
from core.files.grids import Grid
from core.files.work import Stopped
from core.refusals import Refusal
from core.rules.text import Words

HEADER_WITHIN = 50
_UNIT = re.compile(r"\s*(?:\(.*\)|\[.*\]|,.*)$")


@dataclass(frozen=True)
class Column:
    """`aliases` are other headers, the surest first. An optional column may be absent or empty.

    `date_aliases` name a column that may hold the date, where this one, a moment, holds only the time.
    """

    name: str
    parse: cells.Parser = cells.text
    aliases: Sequence[str] = ()
    required: bool = True
    default: Any = None
    date_aliases: Sequence[str] = ()
    help: Words = ""


@dataclass(frozen=True)
class Header:
    """Where a grid has the columns. `places` has each one's index, then that of its date column if any."""

    grid: Grid
    row: int
    titles: list[str]
    places: dict[str, tuple[int, ...]]

    def title(self, name: str) -> str:
        return excerpt(self.titles[self.places[name][0]]) if name in self.places else name


def find_header(grids: Sequence[Grid], columns: Sequence[Column]) -> Header:
    """The first row that names every required column. Titles above it are passed over."""
    required = {column.name for column in columns if column.required}
    nearest: Header | None = None
    found: list[Header] = []
    unreadable: list[Refusal] = []
    for grid in grids:
        try:
            for number, row in enumerate(islice(grid.rows(), HEADER_WITHIN), 1):
                header = _as_header(grid, number, row, columns)
                if header.places and required <= header.places.keys():
                    found.append(header)
                    break
                if len(header.places) > (len(nearest.places) if nearest else 0):
                    nearest = header
        except Refusal as refusal:
            # Text that is cut at the wrong separator may well look broken; a sheet has no such excuse.
            if grid.name or refusal.code == "repeated_column" or isinstance(refusal, Stopped):
                raise
            unreadable.append(refusal)
    if len(found) > 1 and found[0].grid.name:
        message = _("Several sheets hold such a table: %(names)s. Keep one, or state which to read.")
        raise Refusal("ambiguous_sheet", message, names=", ".join(header.grid.name for header in found))
    if found:
        best = max(found, key=lambda header: len(header.places))
        other_sheets.account_for(best.grid, len(best.places), has_figures=bool(required))
        return best
    if nearest:
        raise Refusal(
            "missing_columns",
            _("The header in row %(row)s lacks these columns: %(names)s. It has: %(titles)s."),
            row=str(nearest.row),
            names=", ".join(
                column.name for column in columns if column.name in required - set(nearest.places)
            ),
            titles=", ".join(map(excerpt, nearest.titles[:20])),
        )
    if unreadable:
        raise unreadable[0]
    message = _("No header was found in the first %(count)s rows. It must name these columns: %(names)s.")
    names = ", ".join(column.name for column in columns if column.required)
    raise Refusal("no_header", message, count=HEADER_WITHIN, names=names)


def _as_header(grid: Grid, number: int, row: list[str], columns: Sequence[Column]) -> Header:
    titles = [cells.clean(cell[:200]) for cell in row]
    while titles and not titles[-1]:
        titles.pop()
    exact = [cells.key(title) for title in titles]
    without_units = [cells.key(_UNIT.sub("", title)) for title in titles]
    repeated = []

    def place_of(names: Sequence[str]) -> tuple[int, ...]:
        for keys in (exact, without_units):
            for wanted in map(cells.key, names):
                if wanted in keys:
                    if keys.count(wanted) > 1:
                        repeated.append(titles[keys.index(wanted)])
                    return (keys.index(wanted),)
        return ()

    places = {
        column.name: place
        for column in columns
        if (place := place_of([column.name, *column.aliases]) + place_of(column.date_aliases))
    }
    if repeated and all(column.name in places for column in columns if column.required):
        message = _("The header in row %(row)s has “%(name)s” twice. Remove or rename one of them.")
        raise Refusal("repeated_column", message, row=str(number), name=excerpt(repeated[0]))
    return Header(grid, number, titles, places)
