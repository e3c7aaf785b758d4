"""What every reader requires of a statement."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.statements.rules.content import Movement
from core.files import cells, dates
from core.files.faults import excerpt, printable
from core.files.limits import MEGABYTE, TooLarge
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge
from members.banking.rules.details import compact

MOST_MEGABYTES = 16
MOST_LINES = 5_000
_TENGE = {"", "KZT", "398", "ТЕНГЕ", "ТЕҢГЕ", "TENGE", "ТГ", "₸"}


def size(file_bytes: int = 0, lines: int = 0) -> None:
    if file_bytes > MOST_MEGABYTES * MEGABYTE or lines > MOST_LINES:
        message = _("A statement may have %(size)s MB and %(lines)s lines. Ask for a shorter period.")
        raise TooLarge("statement_too_large", message, size=MOST_MEGABYTES, lines=MOST_LINES)


def currency(code: str) -> None:
    if code.upper().strip(". ") not in _TENGE:
        message = _("The currency is %(code)s, but the correspondent account is in tenge.")
        raise Refusal("wrong_currency", message, code=excerpt(code))


def needed(value: str, name: str) -> str:
    if not value:
        raise Refusal("empty_cell", _("A value is needed for %(name)s."), name=name)
    cells.check_length(value)
    return value


def total(name: str, stated: Decimal | int | None, *found: Decimal | int) -> None:
    """The stated figure, if there is one, must be one of those `found`."""
    if stated is not None and stated not in found:
        shown: Callable[[Any], Any] = Tenge if isinstance(found[0], Decimal) else int
        message = _("The statement does not add up: %(name)s is %(stated)s, but its lines give %(found)s.")
        raise Refusal("wrong_total", message, name=name, stated=shown(stated), found=shown(found[0]))


def turnover(movements: Iterable[Movement]) -> tuple[Decimal, Decimal]:
    """Money in and money out, both positive."""
    amounts = [movement.amount for movement in movements]
    return sum((one for one in amounts if one > 0), ZERO), sum((-one for one in amounts if one < 0), ZERO)


def balances(name: str, opening: Decimal | None, closing: Decimal | None, lines: Iterable[Movement]) -> None:
    if opening is not None:
        total(name, closing, sum((line.amount for line in lines), opening))


def when(written: str, hour: str = "", order: str = "") -> tuple[date, datetime | None]:
    """The Almaty day, and the moment if it is given. Midnight is how programs write "no time"."""
    try:
        moment = dates.read_moment(hour, order, written) if hour else dates.read_moment(written, order)
    except Refusal:
        if hour:
            raise
        return dates.read_day(written, order), None
    return moment.date(), moment if (moment.hour, moment.minute, moment.second) != (0, 0, 0) else None


def movement(
    moment: tuple[date, datetime | None], amount: Decimal, *, is_reversal: bool = False, **words: str
) -> Movement:
    for value in words.values():
        cells.check_length(value)
    words = {name: printable(value) for name, value in words.items()}
    # A spreadsheet drops a BIN's leading zeros, and may add decimals.
    number = re.sub(r"[.,]0+$", "", compact(words["bin"]))
    words["bin"] = number.zfill(12) if number.isdigit() and len(number) >= 9 else number
    words["iban"] = compact(words["iban"])
    return Movement(moment[0], amount, moment[1], is_reversal=is_reversal, **words)
