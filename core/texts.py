"""Stores Texts and Workings as JSON, and shows them in the active language."""

from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, TypedDict

from django.utils import translation
from django.utils.functional import Promise

from core import formats
from core.rules.text import Tenge, Text, Words, Working


class _ShownInput(TypedDict):
    label: str
    value: str


class PlainWorking(TypedDict):
    formula: str
    clause: str
    result: str
    inputs: list[_ShownInput]


def store(value: object) -> Any:
    """The JSON form of a value that a Text may hold, or of a Working."""
    match value:
        case Text():
            message = value.message if isinstance(value.message, str) else _untranslated(value.message)
            return {"text": message, "values": {name: store(item) for name, item in value.values.items()}}
        case Promise():
            return store(Text(value))
        case Working():
            return {
                "formula": store(_as_text(value.formula)),
                "clause": value.clause,
                "result": store(value.result),
                "inputs": [[store(_as_text(label)), store(item)] for label, item in value.inputs],
            }
        case Tenge():
            return {"tenge": f"{value.amount:.2f}"}
        case Decimal():
            return {"number": f"{value:f}"}
        case datetime():
            return {"moment": value.isoformat()}
        case date():
            return {"date": value.isoformat()}
        case time():
            return f"{value:%H:%M}"
        case None | int() | dict():
            return value
    return str(value)


def show(value: object) -> str:
    """A value, or its stored form, as plain text for the reader."""
    if isinstance(value, Promise):
        # Storing it would lose its context, or a function such as capfirst around it.
        return str(value)
    match store(value):
        case {"text": message, "values": values}:
            translated = translation.gettext(message)
            return translated % {name: show(item) for name, item in values.items()} if values else translated
        case {"tenge": amount}:
            return formats.tenge(Decimal(amount))
        case {"number": number}:
            return formats.number(Decimal(number))
        case {"moment": moment}:
            return formats.moment(datetime.fromisoformat(moment))
        case {"date": day}:
            return formats.day(date.fromisoformat(day))
        case int() as whole:
            return formats.number(whole)
        case None:
            return "—"
        case plain:
            return str(plain)


def show_working(working: Working | Mapping[str, object]) -> PlainWorking:
    """A Working, or its stored form, with every part as plain text: for pages, PDFs and the API."""
    stored = store(working)
    return {
        "formula": show(stored["formula"]),
        "clause": stored["clause"],
        "result": show(stored["result"]),
        "inputs": [{"label": show(label), "value": show(item)} for label, item in stored["inputs"]],
    }


def _as_text(words: Words) -> Text:
    return words if isinstance(words, Text) else Text(words)


def _untranslated(words: Words) -> str:
    with translation.override(None):
        return str(words)
