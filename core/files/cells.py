"""Cell parsers. Each takes a cleaned, non-empty cell and the file's `Style`, and gives a value or refuses."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.db import MAX_MONEY
from core.files import dates, limits, numbers
from core.files.faults import excerpt
from core.refusals import Refusal
from core.rules.money import TIYN

IDENTIFIER_LENGTH = 40

_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХІ", "ABEKMHOPCTXI")
_FORMATTED_WHOLE = re.compile(r"([0-9]{1,3}(?: [0-9]{3})+|[0-9]+)(?:[.,]0{1,2})?")
_PLAIN_CODE = re.compile(r"[A-Z0-9_/-]{1,80}")
_PLAIN_DECIMAL = re.compile(r"-?[0-9]+[.,][0-9]+")
_WORD_OR_DAY = re.compile(r"[^\W\d][^\d]*|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_SHORTENED = re.compile(r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+")


@dataclass(frozen=True)
class Style:
    habits: numbers.Habits = numbers.Habits()
    date_order: str = ""


Parser = Callable[[str, Style], Any]


def clean(cell: str) -> str:
    """Without odd spaces, invisible characters, and the marks that keep a spreadsheet's cell as text."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).translate(_FULL_WIDTH)
    cell = " ".join(cell.split())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:].strip() if cell.startswith("'") and cell.count("'") == 1 else cell


def check_length(cell: str, limit: int = limits.CELL_CHARACTERS) -> None:
    if len(cell) > limit:
        message = _("“%(value)s” is longer than %(limit)s characters.")
        raise Refusal("cell_too_long", message, value=excerpt(cell), limit=limit)


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """What is left of a header or a keyword when case, spaces and punctuation do not count."""
    letters = clean(name).casefold().replace("№", "номер").replace("#", "no").replace("ё", "е")
    # Kazakh is often typed with a Latin i.
    return re.sub(r"[\W_]+", "", letters).replace("і", "i")


def text(cell: str, style: Style) -> str:
    if _CONTROL.search(cell):
        raise Refusal("bad_text", _("“%(value)s” holds a control character."), value=excerpt(cell))
    return cell


def text_up_to(length: int) -> Parser:
    def parse(cell: str, style: Style) -> str:
        check_length(cell, length)
        return text(cell, style)

    return parse


def code(cell: str, style: Style) -> str:
    """A Latin code, in capitals. Cyrillic letters that look the same are read as Latin."""
    if _PLAIN_CODE.fullmatch(cell):
        return cell
    check_length(cell, 80)
    written = re.sub(" ?/ ?", "/", text(cell, style)).upper()
    latin = written.translate(_LOOK_ALIKES)
    return latin if latin.isascii() else written


def identifier(cell: str, style: Style) -> str:
    """Another system's id. It is kept as written, unless a spreadsheet formatted it as a number."""
    check_length(cell, IDENTIFIER_LENGTH)
    if _SHORTENED.fullmatch(cell):
        message = _("A spreadsheet has shortened the id to “%(value)s”. Format the column as text.")
        raise Refusal("shortened_id", message, value=cell)
    formatted = _FORMATTED_WHOLE.fullmatch(cell)
    return formatted[1].replace(" ", "") if formatted else text(cell, style)


def number(cell: str, style: Style) -> Decimal:
    return numbers.read(cell, style.habits)


def number_or_word(cell: str, style: Style) -> Decimal | str:
    """A number keeps its decimals. “мар.16”, which a spreadsheet made of a price, is neither."""
    if _WORD_OR_DAY.fullmatch(cell):
        return text(cell, style).lower()
    value = number(cell, style)
    as_written = Decimal(cell.replace(",", ".")) if _PLAIN_DECIMAL.fullmatch(cell) else value
    return as_written if as_written == value else value


def percent(cell: str, style: Style) -> Decimal:
    """Both 12.5 and 12.5% are 12.5."""
    return number(cell.removesuffix("%"), style)


def money(cell: str, style: Style) -> Decimal:
    value = number(cell, style)
    if abs(value) > MAX_MONEY:
        raise Refusal("bad_number", _("“%(value)s” is too large."), value=excerpt(cell))
    if value % TIYN:
        raise Refusal("bad_amount", _("“%(value)s” has a fraction of a tiyn."), value=excerpt(cell))
    return value.quantize(TIYN)


def whole(cell: str, style: Style) -> int:
    value = numbers.read(cell, style.habits, whole=True)
    if value % 1:
        raise Refusal("bad_quantity", _("“%(value)s” is not a whole number."), value=excerpt(cell))
    return int(value)


def quantity(cell: str, style: Style) -> int:
    """A whole number above zero that fits an integer column."""
    value = whole(cell, style)
    if value <= 0:
        raise Refusal("bad_quantity", _("“%(value)s” must be above zero."), value=excerpt(cell))
    if value >= 2**31:
        raise Refusal("bad_quantity", _("“%(value)s” is too large."), value=excerpt(cell))
    return value


def day(cell: str, style: Style) -> date:
    return dates.read_day(cell, style.date_order)


def moment(cell: str, style: Style) -> datetime:
    return dates.read_moment(cell, style.date_order)


def choice(spellings: Mapping[Any, Iterable[str]]) -> Parser:
    """One of the mapping's keys, written as itself or as one of its other spellings."""
    known = {key(word): value for value, words in spellings.items() for word in (str(value), *words)}

    def parse(cell: str, style: Style) -> Any:
        if key(cell) not in known:
            message = _("“%(value)s” is not one of: %(choices)s.")
            raise Refusal("bad_choice", message, value=excerpt(cell), choices=", ".join(map(str, spellings)))
        return known[key(cell)]

    return parse


yes_or_no = choice({True: ("yes", "y", "1", "да", "иә"), False: ("no", "n", "0", "нет", "жоқ")})

NUMERIC = (number, number_or_word, percent, money, whole, quantity)
