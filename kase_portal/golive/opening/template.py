"""A workbook to fill in: a sheet of instructions, and an empty sheet for each table."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from core.files.export import Sheet, workbook_bytes
from kase_portal.golive.opening.tables import LAYOUTS

FILE_NAME = "opening-template.xlsx"
_ADVICE = (
    _("Give everything as it stood after the last session of the old system."),
    _("Keep the names of the sheets and columns. A sheet that is not required may stay empty."),
    _("Amounts are in tenge. Write dates as 2025-04-10. Format the columns of codes and BINs as text."),
    _("Load it on the page “Load a file”, or with: kase-portal load opening FILE"),
)


def template() -> bytes:
    headers = [_("Table"), _("Column"), _("Required"), _("Notes")]
    sheets = [Sheet(layout.name, [column.name for column in layout.columns], ()) for layout in LAYOUTS]
    return workbook_bytes([Sheet("instructions", headers, _instructions()), *sheets])


def _instructions() -> Iterator[Sequence[object]]:
    yield from ([None, None, None, line] for line in _ADVICE)
    for layout in LAYOUTS:
        yield []
        yield [layout.name, None, layout.required, layout.about]
        yield from ([None, column.name, column.required, column.help] for column in layout.columns)
