"""The parts that pages are made of. A block draws itself: `{{ block }}` in any template."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import zip_longest
from typing import Any, ClassVar

from django.db.models import Model
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import texts
from core.fetching import Need, Together, fetch, links_in
from core.roles import has_role
from core.rules.text import Value, Words
from core.web import values
from core.web.values import Kind, Tone


class Block:
    template_name: ClassVar[str]

    def __html__(self) -> SafeString:
        return render_to_string(self.template_name, {"this": self})

    def __str__(self) -> str:
        return self.__html__()


@dataclass(frozen=True)
class Column:
    """`source` and `working` are dotted paths or functions of the row.

    `link` is a function of the row, or True for its `get_absolute_url()`.
    The foreign keys in a dotted path are read for all rows at once. `needs` names what else should be.
    """

    label: Words
    source: str | int | Callable[[Any], Any]
    kind: Kind = "text"
    link: Callable[[Any], Any] | bool = False
    working: str | Callable[[Any], Any] | None = None
    needs: Sequence[Need] = ()

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("money", "number")

    def html(self, row: Any) -> SafeString:
        link = self.link(row) if callable(self.link) else self.link and row.get_absolute_url()
        working = self.working and values.read(row, self.working)
        return values.as_html(values.read(row, self.source, self.kind), self.kind, link, working)

    def cell(self, row: Any) -> Any:
        return values.as_cell(values.read(row, self.source, self.kind), self.kind)

    def needs_of(self, model: type[Model]) -> list[Need]:
        needs = list(self.needs)
        for source in (self.source, self.working):
            if source is str or isinstance(source, str):
                needs += links_in(model, source if isinstance(source, str) else "")
            elif isinstance(source, Together):
                needs.append(source)
        return needs


def fetched(rows: Iterable[Any], columns: Sequence[Column]) -> list[Any]:
    """The rows, with all that the columns will ask of them."""
    found: list[Any] = list(rows)
    stored = [row for row in found if isinstance(row, Model)]
    for model in {type(row) for row in stored}:
        needs = [need for column in columns for need in column.needs_of(model)]
        fetch([row for row in stored if type(row) is model], needs)
    return found


@dataclass(frozen=True)
class Sorting:
    """Where a column's heading leads, and the order that the column is in now, as `aria-sort` names it."""

    url: str
    order: str = ""


@dataclass
class Table(Block):
    """`totals` has one value per column, None where blank. `more` is the address of the whole list."""

    columns: Sequence[Column]
    rows: Iterable[Any]
    title: Words = ""
    empty: Words = ""
    totals: Sequence[Any] = ()
    more: StrOrPromise = ""
    sorting: Sequence[Sorting | None] = ()

    template_name = "kit/table.html"

    def head(self) -> list[tuple[Column, Sorting | None]]:
        return list(zip_longest(self.columns, self.sorting))

    def body(self) -> list[SafeString]:
        """Each row's cells. They are joined here, as a template's loop would cost more than the cells do."""
        tags = [
            format_html(
                '<td class="{}" data-label="{}">',
                "k-num" if column.is_numeric else "",
                capfirst(texts.show(column.label)),
            )
            for column in self.columns
        ]
        cells = list(zip(tags, self.columns, strict=True))
        rows = fetched(self.rows, self.columns)
        return [SafeString("".join(f"{tag}{column.html(row)}</td>" for tag, column in cells)) for row in rows]

    def foot(self) -> list[tuple[Column, str]]:
        return [
            (column, "" if total in (None, "") else values.as_html(total, column.kind))
            for column, total in zip(self.columns, self.totals, strict=False)
        ]


@dataclass(frozen=True)
class Fact:
    label: Words
    value: Any
    kind: Kind = "text"
    link: StrOrPromise = ""
    working: Any = None

    def html(self) -> SafeString:
        return values.as_html(self.value, self.kind, self.link, self.working)


@dataclass
class Facts(Block):
    """Each item is a Fact or a tuple of its arguments: `(label, value)`, `(label, amount, "money")`."""

    items: Iterable[Fact | tuple[Any, ...]]
    title: Words = ""

    template_name = "kit/facts.html"

    def facts(self) -> list[Fact]:
        return [item if isinstance(item, Fact) else Fact(*item) for item in self.items]


@dataclass
class Payee(Facts):
    """What to write on a payment order, each with a button that copies it."""

    amount: Decimal | None = None

    template_name = "kit/payee.html"

    def lines(self) -> list[tuple[Fact, str]]:
        """Each fact, and what its button copies. A bank's form takes a sum with no spaces or sign."""
        found = [(fact, fact.value if isinstance(fact.value, str) else "") for fact in self.facts()]
        if self.amount:
            found.append((Fact(_("Amount"), self.amount, "money"), f"{self.amount:.2f}"))
        return found


@dataclass(frozen=True)
class Stat(Fact):
    note: Value = ""
    tone: Tone = "neutral"


@dataclass
class Stats(Block):
    items: Sequence[Stat]
    title: Words = ""

    template_name = "kit/stats.html"


@dataclass
class SideBySide(Block):
    """Two columns, where the screen is wide enough."""

    parts: Sequence[Block]

    template_name = "kit/side_by_side.html"


@dataclass
class Folded(Block):
    """Blocks behind a line that opens them. By `name`, it stays open when the page refreshes itself."""

    name: str
    title: Words
    parts: Sequence[Block]

    template_name = "kit/folded.html"


@dataclass
class Note(Block):
    text: Value
    tone: Tone = "info"

    template_name = "kit/note.html"


@dataclass
class Prose(Block):
    """A message to read, with its line breaks."""

    text: Words

    template_name = "kit/prose.html"


@dataclass(frozen=True)
class Button:
    """A link, or with `post=True` a form. `roles` only hides it: the page behind it does the guarding."""

    label: Words
    url: StrOrPromise
    icon: str = ""
    primary: bool = False
    danger: bool = False
    post: bool = False
    roles: Sequence[str] = ()

    def is_shown_to(self, user: Any) -> bool:
        return not self.roles or has_role(user, *self.roles)
