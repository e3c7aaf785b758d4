"""Collects what is wrong with a file's rows, so that it is refused once, with all of them listed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import texts
from core.files import limits
from core.refusals import Conflict, Refusal


@dataclass(frozen=True)
class Fault:
    row: int
    column: str
    refusal: Refusal

    def stored(self) -> dict[str, Any]:
        return {
            "row": self.row,
            "column": self.column,
            "code": self.refusal.code,
            "detail": texts.store(self.refusal.text),
            "clause": self.refusal.clause,
        }


def shown(stored: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Stored faults in the reader's language."""
    return [{**fault, "detail": texts.show(fault["detail"])} for fault in stored]


def as_lines(stored: list[dict[str, Any]]) -> list[str]:
    in_cell = gettext("Row %(row)s, column “%(column)s”: %(detail)s")
    in_row = gettext("Row %(row)s: %(detail)s")
    return [(in_cell if fault["column"] else in_row) % fault for fault in shown(stored)]


class FaultyRows(Refusal):
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = sorted(faults, key=lambda fault: fault.row)
        if len(faults) >= limits.FAULTS:
            message = _("Nothing was loaded. Reading stopped after %(count)s faults; there may be more.")
        else:
            message = _("Nothing was loaded. Faults found: %(count)s.")
        super().__init__(
            "conflict" if isinstance(self, Conflict) else "faulty_rows", message, count=len(faults)
        )

    def stored(self) -> list[dict[str, Any]]:
        return [fault.stored() for fault in self.faults]

    def details(self) -> dict[str, Any]:
        return {"faults": shown(self.stored())}

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *as_lines(self.stored())])


class ConflictingRows(FaultyRows, Conflict):
    """Every fault is a known key with other content."""


class Faults:
    """With `single`, for input of one item, the first fault is raised as the refusal that it is.

    `titles` are the file's own headers, by column name.
    """

    def __init__(self, titles: Mapping[str, str] | None = None, *, single: bool = False) -> None:
        self._titles, self._single = titles or {}, single
        self._found: list[Fault] = []

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, row: int, column: str, refusal: Refusal) -> None:
        if self._single:
            raise refusal
        # A traceback would keep the rows of its batch alive.
        self._found.append(Fault(row, self._titles.get(column, column), refusal.with_traceback(None)))
        if len(self._found) >= limits.FAULTS:
            self.raise_if_any()

    def raise_if_any(self) -> None:
        if self._found:
            conflicts = all(isinstance(fault.refusal, Conflict) for fault in self._found)
            raise (ConflictingRows if conflicts else FaultyRows)(self._found)


def printable(text: str) -> str:
    """With nothing that a terminal or PostgreSQL would choke on."""
    return "".join(letter if letter.isprintable() else " " if letter.isspace() else "�" for letter in text)


def excerpt(text: str) -> str:
    """A cell as a message quotes it."""
    return f"{printable(text[:60])}…" if len(text) > 60 else printable(text)
