"""The kinds of file that can be loaded. Apps declare theirs in `loaders.py`; see docs/extending.md."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core.files.columns import Column
from core.files.faults import excerpt
from core.files.source import Source
from core.files.tables import Table
from core.refusals import Refusal
from core.roles import MEMBER_ROLES, has_role
from core.rules.text import Input, Words


@dataclass
class Tally:
    """Rows `stored`, rows `known` already, and (label, value) `facts` for whoever confirms the preview.

    `warnings` are Texts about rows that are stored all the same, and look like mistakes.
    """

    stored: int = 0
    known: int = 0
    facts: Sequence[Input] = ()
    warnings: Sequence[Any] = ()


Apply = Callable[[Any, Any], Tally]
Listing = Callable[[Any], Iterable[Sequence[Any]]]


@dataclass(frozen=True)
class Kind:
    name: str
    label: Words
    roles: Sequence[str]
    apply: Apply
    columns: Sequence[Column]
    key: Sequence[str]
    reader: Callable[[Source], Any] | None
    lister: Listing
    help: Words
    takes_folder: bool = False
    template_url: StrOrPromise = ""

    @property
    def for_members(self) -> bool:
        """Such files have smaller limits, and a worker of their own."""
        return any(role in MEMBER_ROLES for role in self.roles)

    def read(self, source: Source) -> Any:
        source = source.from_member() if self.for_members else source
        with source.work.enforced():
            return self.reader(source) if self.reader else Table(source, self.columns, key=self.key)

    def listing(self, source: Source) -> Iterator[Sequence[object]]:
        """The column names, then the rows as understood. It needs no database."""
        return iter(self.lister(self.read(source)))


KINDS: dict[str, Kind] = {}


def file_kind(
    name: str,
    label: Words,
    *,
    roles: Sequence[str],
    columns: Sequence[Column] = (),
    key: Sequence[str] = (),
    read: Callable[[Source], Any] | None = None,
    listing: Listing = Table.listing,
    help: Words = "",
    takes_folder: bool = False,
    template_url: StrOrPromise = "",
) -> Callable[[Apply], Apply]:
    """Registers `apply(content, sender)`, which runs in a transaction; a preview is a run that is undone.

    `content` is a Table of the `columns`, or what `read` returns. `sender` is None on the command line.
    A kind that `takes_folder` is given several files as one archive: see `core.files.bundles`.
    """

    def register(apply: Apply) -> Apply:
        KINDS[name] = Kind(
            name, label, roles, apply, columns, key, read, listing, help, takes_folder, template_url
        )
        return apply

    return register


def find_kind(name: str) -> Kind:
    if name not in KINDS:
        message = _("There is no kind of file “%(name)s”. The kinds are: %(names)s.")
        raise Refusal("unknown_kind", message, name=excerpt(name), names=", ".join(sorted(KINDS)))
    return KINDS[name]


def kinds_for(user: Any) -> list[Kind]:
    return [kind for kind in KINDS.values() if has_role(user, *kind.roles)]


def each_row(table: Table, store: Callable[..., Any]) -> Tally:
    """Calls `store(**row)`, which says whether the row was new. Its refusals become the rows' faults."""
    tally = Tally()
    for number, row in table.rows():
        # Storing row by row is most of such a file's work, so it is metered too.
        table.work.check()
        try:
            with transaction.atomic():
                is_new = bool(store(**row))
        except Refusal as refusal:
            table.faults.add(number, "", refusal)
        else:
            tally.stored += is_new
            tally.known += not is_new
    return tally
