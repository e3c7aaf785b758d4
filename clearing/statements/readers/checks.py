"""What every reader requires of a statement."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from itertools import takewhile

from django.utils.translation import gettext_lazy as _

from clearing.statements.rules import words as vocabulary
from clearing.statements.rules.content import Content, Doubt, Movement
from core.files import cells, dates
from core.files.faults import excerpt, printable
from core.files.limits import MEGABYTE, TooLarge
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge
from members.banking.rules.details import compact

MOST_MEGABYTES = 16
MOST_LINES = 5_000
_MIDNIGHT = re.compile(r"[T ]00:00(?::00(?:\.0+)?)? ?(?:Z|[+-]\d\d(?::?\d\d)?)$")


def size(file_bytes: int = 0, lines: int = 0) -> None:
    if file_bytes > MOST_MEGABYTES * MEGABYTE or lines > MOST_LINES:
        message = _("A statement may have %(size)s MB and %(lines)s lines. Ask for a shorter period.")
        raise TooLarge("statement_too_large", message, size=MOST_MEGABYTES, lines=MOST_LINES)


def currency(code: str) -> None:
    if not vocabulary.is_tenge(code):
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
        said, summed = (
            Tenge(Decimal(each)) if isinstance(found[0], Decimal) else int(each)
            for each in (stated, found[0])
        )
        message = _("The statement does not add up: %(name)s is %(stated)s, but its lines give %(found)s.")
        raise Refusal("wrong_total", message, name=name, stated=said, found=summed)


def turnover(movements: Iterable[Movement]) -> tuple[Decimal, Decimal]:
    """Money in and money out, both positive."""
    amounts = [movement.amount for movement in movements]
    return sum((one for one in amounts if one > 0), ZERO), sum((-one for one in amounts if one < 0), ZERO)


def balances(name: str, opening: Decimal | None, closing: Decimal | None, lines: Iterable[Movement]) -> None:
    if opening is not None:
        total(name, closing, sum((line.amount for line in lines), opening))


def doubt_repeats(content: Content) -> None:
    """Two exports that were pasted into one file share lines, which only balances would show to be new."""
    if None not in (content.opening, content.closing):
        return
    seen = set()
    for place, line in enumerate(content.movements):
        if line in seen and (line.reference or line.transaction_id or line.entry_id or line.number):
            content.movements[place] = replace(line, doubt=Doubt.TWICE)
        seen.add(line)


def when(written: str, hour: str = "", order: str = "") -> tuple[date, datetime | None]:
    """The Almaty day, and the moment if it is given. Midnight is how programs write "no time"."""
    written = _MIDNIGHT.sub("", written)
    try:
        moment = dates.read_moment(hour, order, written) if hour else dates.read_moment(written, order)
    except Refusal:
        if hour:
            raise
        return dates.read_day(written, order), None
    return moment.date(), moment if (moment.hour, moment.minute, moment.second) != (0, 0, 0) else None


def movement(
    moment: tuple[date, datetime | None],
    amount: Decimal,
    *,
    is_reversal: bool = False,
    value_day: date | None = None,
    **words: str,
) -> Movement:
    for value in words.values():
        cells.check_length(value)
    words = {name: printable(value) for name, value in words.items()}
    words["bin"], words["iban"] = bin_of(words["bin"]), compact(words["iban"])
    value_day = None if value_day == moment[0] else value_day
    return Movement(moment[0], amount, moment[1], is_reversal=is_reversal, value_day=value_day, **words)


def bin_of(written: str) -> str:
    """A spreadsheet drops a BIN's leading zeros, and may add decimals, thousands marks or an exponent."""
    if re.fullmatch(r"\d{1,3}([.,])\d{3}\1\d{3}\1\d{3}", written):
        written = re.sub("[.,]", "", written)
    if whole := re.fullmatch(r"(\d)[.,](\d{8,11})E\+(\d\d)", written, re.I):
        written = whole[1] + whole[2] if len(whole[2]) == int(whole[3]) else written
    number = re.sub(r"[.,]0+$", "", compact(written))
    return number.zfill(12) if number.isdigit() and len(number) >= 9 else number


def status(written: str) -> vocabulary.Status:
    if found := vocabulary.status(written):
        return found
    message = _("The status “%(value)s” does not say whether the bank made the payment.")
    raise Refusal("unknown_status", message, value=excerpt(written))


def no_direction() -> Refusal:
    return Refusal("no_direction", _("It can't be told whether the money came in or went out."))


def join_parts(format: str, parts: Sequence[Content], closing_name: str) -> Content:
    """Several statements in one file, in any order. Those of one day are put in order by their balances."""
    size(lines=max(len(parts), sum(len(part.movements) for part in parts)))
    left = sorted(parts, key=lambda part: (part.days[-1:], part.opening != part.closing))
    spare = Counter(part.opening for part in parts) - Counter(part.closing for part in parts)
    content = Content(format)
    while left:
        is_first = len(left) == len(parts)
        that_day = takewhile(lambda part: part.days[-1:] == left[0].days[-1:], left)
        openings = spare if is_first else [content.closing]
        part = left.pop(next((at for at, each in enumerate(that_day) if each.opening in openings), 0))
        content.movements += part.movements
        content.pending += part.pending
        content.accounts |= part.accounts
        content.days += part.days
        content.opening, content.closing = part.opening if is_first else content.opening, part.closing
    if len(content.accounts) == 1:
        balances(closing_name, content.opening, content.closing, content.movements)
    doubt_repeats(content)
    return content
