"""Words and workings as data, so that they can be stored once and shown in each reader's language."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from typing import Generic, Protocol, TypeVar


def gettext_noop(message: str) -> str:
    """Marks a string for translation in code that must not import Django."""
    return message


class Phrase(Protocol):
    """A string, or one of Django's lazy ones, which the rules can't name."""

    def __mod__(self, values: Mapping[str, str], /) -> str: ...


@dataclass(frozen=True)
class Tenge:
    """Tags a number as money, to be shown with two decimals and the tenge sign."""

    amount: Decimal


class Text:
    """A translatable message with `%(name)s` places, and the values that fill them.

    A value is a str (shown as it is), int, Decimal, Tenge, date, time, datetime, lazy string or Text.
    """

    def __init__(self, message: Phrase, /, **values: object) -> None:
        self.message = message
        self.values = values


Words = Text | Phrase
Value = Words | Tenge | Decimal | int | date | time | None
# A figure that goes into a working, with its label.
Input = tuple[Words, Value]
_Result = TypeVar("_Result", bound=Value, covariant=True)


def verbatim(words: str) -> Text:
    """Words that must not be translated, such as a code, where a marked string is expected."""
    return Text("%(words)s", words=words)


@dataclass(frozen=True)
class Working(Generic[_Result]):
    """How a figure came about. The formula and the inputs' labels are Texts or marked strings."""

    formula: Words
    clause: str
    result: _Result
    inputs: Sequence[Input] = field(default_factory=list)
