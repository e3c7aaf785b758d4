"""One sheet of a workbook is read. What the others hold is never dropped in silence."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from core.files.grids import Grid
from core.files.workbook import Sheet
from core.refusals import Refusal

_FIGURE = re.compile(r"[-+−(]?[0-9]")
_DIGIT = re.compile("[0-9]")


def account_for(grid: Grid, width: int, *, has_figures: bool = True) -> None:
    """Refuses a workbook if another sheet, even a hidden one, could hold rows of the table in `grid`.

    Sheets of mere notes, and all others when the sender named the one to read, go to `Source.unread_sheets`.
    `width` counts the table's known columns.
    """
    if not isinstance(grid, Sheet):
        return
    for other in grid.others():
        for number, row in other.filled_rows():
            if not (filled := [cell for cell in map(str.strip, row) if cell]):
                continue
            other.note_as_unread()
            if grid.was_named:
                break
            if _could_be_data(filled, width, has_figures):
                raise _unread(other, number, grid)


def _could_be_data(filled: Sequence[str], width: int, has_figures: bool) -> bool:
    if not has_figures or width == 1:
        return len(filled) >= min(width, 2)
    if len(filled) >= min(width, 3):
        return any(map(_DIGIT.search, filled))
    return len(filled) == 2 and all(map(_FIGURE.match, filled))


def _unread(other: Sheet, row: int, read: Sheet) -> Refusal:
    if other.is_hidden:
        message = _(
            "The hidden sheet “%(other)s” has data in row %(row)s that would not be read. "
            "Move its rows to the sheet “%(name)s”, or state that only that sheet is to be read."
        )
    else:
        message = _(
            "The sheet “%(other)s” has data in row %(row)s that would not be read. "
            "Move its rows to the sheet “%(name)s”, or state that only that sheet is to be read."
        )
    return Refusal("unread_sheet", message, other=other.name, row=str(row), name=read.name)
