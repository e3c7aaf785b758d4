"""Reads numbers as people write them, and refuses those that could mean two things."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.files.faults import excerpt
from core.refusals import Refusal

MOST_DIGITS = 18
MOST_DECIMALS = 10

_OTHER = {".": ",", ",": "."}
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": " ", "'": " "})
_CURRENCY = re.compile(r"^(?:₸|KZT) ?| ?(?:₸|KZT|тг\.?|тенге|теңге)$", re.IGNORECASE)
_PLAIN = re.compile(r"-?[0-9]{1,12}(?:[.,][0-9]{1,2})?")
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SHAPES = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?: [0-9]{{3}})+|(?:[{group}][0-9]{{3}})+)|(?=[{mark}][0-9]))"
        rf"(?:[{mark}][0-9]+)?(?:[eE][+-]?[0-9]{{1,3}})?"
    )
    for mark, group in _OTHER.items()
}


@dataclass(frozen=True)
class Habits:
    """A file's decimal mark, if it is known, and whether the other mark groups thousands."""

    mark: str = ""
    groups: bool = False

    @classmethod
    def stated(cls, decimal_mark: str) -> "Habits":
        return cls("," if decimal_mark == "comma" else ".", groups=True)

    @classmethod
    def seen_in(cls, cells: Iterable[str]) -> "Habits":
        """From those cells that can be read in one way only."""
        marks, groups = set(), False
        for text in map(_bare, cells):
            fitting = [mark for mark, shape in _SHAPES.items() if shape.fullmatch(text)]
            if len(fitting) == 1:
                marks.add(fitting[0])
                groups = groups or _OTHER[fitting[0]] in text
        return cls(marks.pop(), groups) if len(marks) == 1 else cls("mixed" if marks else "")


def read(cell: str, habits: Habits, *, whole: bool = False) -> Decimal:
    if _PLAIN.fullmatch(cell):
        return _plain(Decimal(cell.replace(",", ".")))
    text = _bare(cell)
    fitting = [mark for mark, shape in _SHAPES.items() if shape.fullmatch(text)]
    if not fitting:
        raise Refusal("bad_number", _("“%(value)s” is not a number."), value=excerpt(cell))
    doubtful = _DOUBTFUL.fullmatch(text)
    mark = _settle(cell, doubtful[1], habits, whole) if doubtful else fitting[0]
    value = Decimal(text.replace(" ", "").replace(_OTHER[mark], "").replace(mark, "."))
    if value and value.adjusted() >= MOST_DIGITS:
        raise Refusal("bad_number", _("“%(value)s” is too large."), value=excerpt(cell))
    rounded = round(value, MOST_DECIMALS)
    # Binary floats leave noise from the 15th digit on, as in 521.35000000000002.
    if len(value.as_tuple().digits) > 14 and abs(value - round(value, 6)) < min(
        abs(value) / 10**14, Decimal("5e-7")
    ):
        rounded = round(value, 6)
    elif rounded != value:
        raise Refusal("bad_number", _("“%(value)s” has too many decimals."), value=excerpt(cell))
    return _plain(rounded)


def _plain(value: Decimal) -> Decimal:
    return Decimal(f"{value.normalize():zf}")


def _bare(cell: str) -> str:
    return _CURRENCY.sub("", cell).translate(_SIGNS).strip()


def _settle(cell: str, written: str, habits: Habits, whole: bool) -> str:
    """The decimal mark of a number such as 1,250, which is either about one or over a thousand."""
    if habits.mark == written or (habits.mark == _OTHER[written] and (habits.groups or whole)):
        return habits.mark
    if not habits.mark and written == "." and not whole:
        return written
    raise Refusal(
        "ambiguous_number",
        _(
            "In “%(value)s” the “%(mark)s” may mark decimals or thousands. "
            "Write it without a thousands mark, or state the file's decimal mark."
        ),
        value=excerpt(cell),
        mark=written,
    )
