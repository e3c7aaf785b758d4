"""An incoming file, with what its sender said about how to read it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext_lazy as _

from core import waiting
from core.files.work import MEMBERS, Work

DECIMAL_MARKS = [("point", _("Point: 1,250.75")), ("comma", _("Comma: 1 250,75"))]
DATE_ORDERS = [("dmy", _("Day first: 31/01/2025")), ("mdy", _("Month first: 01/31/2025"))]
ENCODINGS = [
    ("utf-8", "UTF-8"),
    ("cp1251", "Windows-1251"),
    ("kz1048", "KZ-1048"),
    ("ptcp154", "PT154"),
    ("cp866", "DOS 866"),
    ("cp1252", "Windows-1252"),
]


@dataclass(frozen=True)
class Options:
    """Each settles something that a file may leave in doubt. Empty means "tell from the file"."""

    decimal_mark: str = ""
    date_order: str = ""
    encoding: str = ""
    sheet: str = ""


def _unwatched(rows: int, share: float) -> None:
    """Nobody is following this file's progress."""


@dataclass(frozen=True)
class Source:
    data: bytes
    name: str = ""
    options: Options = Options()
    # A reader calls it now and then with the rows read so far, and the share of the file that they are.
    progress: Callable[[int, float], None] = _unwatched
    work: Work = field(default_factory=Work, compare=False, repr=False)
    # A reader adds the names of the sheets that hold something and that it passed over.
    unread_sheets: list[str] = field(default_factory=list, compare=False)

    def from_member(self) -> "Source":
        """The same file, under the limits for members."""
        waiting.take_place_for_file()
        if self.work.allowance.for_members:
            return self
        return replace(self, work=Work(MEMBERS, self.work.still_wanted))
