"""Reads what the old system exported. It needs no database, so a faulty folder is refused at once."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from clearing.intake import OrderRow, TradeRow
from clearing.loaders import ORDER_COLUMNS, PRICE_COLUMNS, TRADE_COLUMNS
from core.files import bundles, cells, limits
from core.files.columns import Column
from core.files.faults import Faults, excerpt
from core.files.source import Options, Source
from core.files.tables import Table
from core.refusals import Refusal
from kase_portal.golive.opening import checks, tables, template
from kase_portal.golive.opening.state import Opening, naming
from kase_portal.rehearsal import subjects  # noqa: F401  (they register the scenarios' words)
from kase_portal.rehearsal.vocabulary import FACTS

_EXCHANGE = "exchange"
REPORT_NAME = "parallel-run.xlsx"


class Price(NamedTuple):
    row: int
    day: date
    series: str
    kind: str
    price: Decimal


class Payment(NamedTuple):
    row: int
    time: datetime
    member: str
    amount: Decimal
    guarantee: str


class OldFigure(NamedTuple):
    """`kind` is that of the subject: member, client, series or exchange."""

    day: date
    subject: str
    fact: str
    value: Decimal | str
    kind: str


@dataclass(frozen=True)
class Folder:
    opening: Opening
    trades: list[TradeRow]
    orders: list[OrderRow]
    prices: list[Price]
    payments: list[Payment]
    figures: list[OldFigure]
    unread: list[str]


_PAYMENT_COLUMNS = [
    Column("time", cells.moment, ["время", "уақыты"], date_aliases=["date", "day", "дата", "күні"]),
    Column("member", cells.code, ["член биржи", "участник", "биржа мүшесі"]),
    Column("amount", cells.money, ["сумма", "сома", "сомасы"]),
    Column("guarantee", cells.code, required=False, default=""),
]
_FIGURE_COLUMNS = [
    Column("day", cells.day, ["date", "дата", "күні"]),
    Column("subject", cells.code),
    Column("fact", cells.text_up_to(100)),
    Column("value", cells.number_or_word, ["значение", "мәні"]),
]
_COLUMNS = {
    "trades": TRADE_COLUMNS,
    "orders": ORDER_COLUMNS,
    "prices": PRICE_COLUMNS,
    "payments": _PAYMENT_COLUMNS,
    "old-figures": _FIGURE_COLUMNS,
}


def read(path: Path, options: Options) -> Folder:
    files = _Files(path, options)
    opening = checks.read(files.opening())
    return Folder(
        opening,
        trades=[TradeRow(*row) for row in files.rows("trades")],
        orders=[OrderRow(*row) for row in files.rows("orders")],
        prices=[Price(*row) for row in files.rows("prices")],
        payments=[Payment(*row) for row in files.rows("payments")],
        figures=_figures(files.rows("old-figures"), opening),
        unread=files.unread(),
    )


class _Files:
    def __init__(self, path: Path, options: Options) -> None:
        self._path, self._options = path, options
        self._files = bundles.table_files(path)

    def opening(self) -> Source:
        workbook, folder = self._take("opening"), self._path / "opening"
        if folder.is_dir() and not workbook:
            return Source(bundles.pack_folder(folder), folder.name, self._options)
        if folder.is_dir() or not workbook:
            raise Refusal("no_opening", _("The folder must hold either opening/ or opening.xlsx."))
        return workbook

    def rows(self, name: str) -> list[tuple]:
        """Each begins with its number. A file that is absent has none."""
        with naming(name):
            source = self._take(name)
            if source is None or not source.data.strip():
                return []
            batches = Table(source, _COLUMNS[name]).batches()
            return [row for batch in batches for row in zip(batch.numbers, *batch.columns, strict=True)]

    def unread(self) -> list[str]:
        return [file.name for file in self._files if file.name not in (template.FILE_NAME, REPORT_NAME)]

    def _take(self, name: str) -> Source | None:
        found = [file for file in self._files if cells.key(file.stem) == cells.key(name)]
        if len(found) > 1:
            raise Refusal("repeated_table", _("There are two tables “%(name)s”. Keep one."), name=name)
        for file in found:
            self._files.remove(file)
            limits.check_size(file.stat().st_size)
            return Source(file.read_bytes(), file.name, self._options)
        return None


@contextmanager
def faults_of(name: str) -> Iterator[Faults]:
    with naming(name):
        yield (faults := Faults())
        faults.raise_if_any()


def _figures(rows: Sequence[tuple], opening: Opening) -> list[OldFigure]:
    codes = {
        "member": {row.code for row in opening[tables.MEMBERS]},
        "client": {f"{row.member}/{row.code}" for row in opening[tables.CLIENTS]},
        "series": {row.code for row in opening[tables.SERIES]},
        "contract_types": {row.code for row in opening[tables.CONTRACT_TYPES]},
        _EXCHANGE: {_EXCHANGE.upper()},
    }
    figures = []
    with faults_of("old-figures") as faults:
        if not rows:
            raise Refusal("empty_table", _("It is missing or empty, so there is nothing to compare."))
        for line, day, subject, written, value in rows:
            name, dot, suffix = written.partition(".")
            name, suffix = name.lower().replace(" ", "_"), suffix.upper()
            kinds = [kind for kind in codes if subject in codes[kind] and kind != "contract_types"]
            kind = next((kind for kind in kinds if (kind, name) in FACTS), "")
            if day < opening.day:
                faults.add(line, "day", before_opening(opening))
            elif not kinds:
                faults.add(line, "subject", checks.not_in("members, clients, series", subject))
            elif not kind or suffix not in codes.get(FACTS[kind, name].suffixes, {""}):
                message = _("“%(fact)s” is not a figure of %(subject)s. Its figures are: %(names)s.")
                names = ", ".join(sorted(_as_written(*key) for key in FACTS if key[0] in kinds))
                faults.add(
                    line,
                    "fact",
                    Refusal("unknown_fact", message, fact=excerpt(written), subject=subject, names=names),
                )
            else:
                figures.append(
                    OldFigure(
                        day, _EXCHANGE if kind == _EXCHANGE else subject, name + dot + suffix, value, kind
                    )
                )
    return figures


def _as_written(kind: str, name: str) -> str:
    return f"{name}.CODE" if FACTS[kind, name].suffixes else name


def before_opening(opening: Opening) -> Refusal:
    message = _("This is before the opening state, which stands after the session of %(day)s.")
    return Refusal("before_opening", message, day=opening.day)
