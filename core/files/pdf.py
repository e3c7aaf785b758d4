"""One PDF layout for every document. Text reaches typst as JSON data, so it is never read as markup.

    render(title, [Facts([(_("Member"), name)]), Table(headers, rows), Signatures([_("Director")])])

A value is anything that `core.texts.show` takes: str, lazy string, Text, int, Decimal, Tenge, date, datetime.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

import typst
from django.http import HttpResponse
from django.utils.translation import get_language, gettext

from core import clock
from core.files.export import PDF, download
from core.files.letterhead import Letterhead, nameless
from core.rules.text import Tenge, Words
from core.texts import show

_LONGEST_UNBROKEN = 28


@dataclass(frozen=True)
class Heading:
    text: Words

    def data(self) -> dict[str, Any]:
        return {"kind": "heading", "text": _words(self.text)}


@dataclass(frozen=True)
class Paragraph:
    """`style` is "plain", "strong" (a shaded box, for what the reader must do) or "small" (a footnote)."""

    text: Words
    style: str = "plain"

    def data(self) -> dict[str, Any]:
        return {"kind": "paragraph", "text": _words(self.text), "style": self.style}


@dataclass(frozen=True)
class Facts:
    """Pairs of a label and its value."""

    items: Iterable[tuple[Any, Any]]
    title: Words = ""

    def data(self) -> dict[str, Any]:
        items = [[_words(label), _words(value)] for label, value in self.items]
        return {"kind": "facts", "title": _words(self.title), "items": items}


@dataclass(frozen=True)
class Table:
    """The header repeats on each page. Columns of numbers, and those listed in `right`, are right-aligned.

    `total` is a last row in bold. `empty` is shown in place of a table that has no rows.
    """

    headers: Sequence[Any]
    rows: Iterable[Sequence[Any]]
    title: Words = ""
    total: Sequence[Any] = ()
    right: Sequence[int] = ()
    empty: Words = "—"

    def data(self) -> dict[str, Any]:
        rows = list(self.rows)
        if any(len(row) != len(self.headers) for row in (*rows, self.total or self.headers)):
            raise ValueError("Each row needs one cell per header")
        columns = range(len(self.headers))
        right = [
            column in self.right or any(isinstance(row[column], int | Decimal | Tenge) for row in rows)
            for column in columns
        ]
        cells = [[_words(value) for value in row] for row in rows]
        lengths = [max((len(row[column]) for row in cells), default=0) for column in columns]
        return {
            "kind": "table",
            "title": _words(self.title),
            "headers": [_words(header) for header in self.headers],
            "rows": cells,
            "total": [_words(value) for value in self.total],
            "right": right,
            "widest": max(columns, key=lambda column: (not right[column], lengths[column])),
            "empty": _words(self.empty),
        }


@dataclass(frozen=True)
class Signatures:
    """A line to sign on for each signer: a role, or a pair of a role and what is written on the line."""

    signers: Iterable[Any]

    def data(self) -> dict[str, Any]:
        pairs = (signer if isinstance(signer, tuple) else (signer, "") for signer in self.signers)
        return {"kind": "signatures", "signers": [[_words(role), _words(name)] for role, name in pairs]}


Block = Heading | Paragraph | Facts | Table | Signatures | Letterhead


def render(
    title: Words,
    blocks: Iterable[Block],
    *,
    subtitle: Words = "",
    footer: Words = "",
    landscape: bool = False,
) -> bytes:
    """An A4 document in the active language. `footer` stands on each page, beside its number.

    Put `letterhead.on(day)` among the blocks, and it heads the first page.
    """
    blocks = list(blocks)
    issuer = next((block for block in blocks if isinstance(block, Letterhead)), None) or nameless()
    document = {
        **{name: _words(words) for name, words in issuer.data().items()},
        "title": _words(title),
        "subtitle": _words(subtitle),
        "footer": _words(footer or title),
        "landscape": landscape,
        "language": (get_language() or "en")[:2],
        "blocks": [block.data() for block in blocks if block is not issuer],
    }
    return typst.compile(
        _layout(),
        sys_inputs={"document": json.dumps(document)},
        ignore_system_fonts=True,
        timestamp=int(clock.now().timestamp()),
    )


def pdf_response(filename_stem: str, content: bytes) -> HttpResponse:
    return download(content, f"{filename_stem}.pdf", PDF)


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    return " ".join(map(_breakable, show(value).split(" ")))


def _breakable(word: str) -> str:
    """Lets a very long word wrap rather than run off the page."""
    if len(word) <= _LONGEST_UNBROKEN + 12:
        return word
    return "\u200b".join(word[at : at + _LONGEST_UNBROKEN] for at in range(0, len(word), _LONGEST_UNBROKEN))


@cache
def _layout() -> bytes:
    return files("core.files").joinpath("document.typ").read_bytes()
