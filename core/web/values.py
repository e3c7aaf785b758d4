"""One value as HTML for a page, or as a cell for a spreadsheet."""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from html import unescape
from typing import Any, Literal

from django.db.models import Manager
from django.utils.html import conditional_escape, format_html, strip_tags
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django_stubs_ext import StrOrPromise

from core import clock, formats, texts
from core.clauses.citations import CITATION, linked
from core.rules.text import Tenge, Value, Words, Working
from core.web.workings import figure_html

Kind = Literal["text", "money", "number", "date", "moment", "state"]
Tone = Literal["neutral", "info", "good", "warn", "bad"]
# The arguments of a Fact: its label and value, and perhaps its kind, link and working.
FactRow = tuple[Words, *tuple[object, ...]]

# Such as RP-000013, which a browser would break at the hyphen.
_CODE = re.compile(r"[A-Z0-9]{1,8}-[A-Z0-9]{1,10}")
_USUAL_STATES: dict[Tone, str] = {
    "good": "accepted active admitted applied approved cleared completed confirmed covered done executed "
    "issued loaded matched met paid posted reinstated repaid restored settled",
    "warn": "awaiting due held partial pending requested returned submitted unmatched waiting",
    "bad": "blocked default defaulted excluded expelled failed insolvent missed overdue refused rejected "
    "suspended unpaid",
    "info": "loading new open opened queued running sent signed trading",
}
_TONES = {state: tone for tone, states in _USUAL_STATES.items() for state in states.split()}


@dataclass(frozen=True)
class Badge:
    label: Value
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Link:
    label: Value
    url: StrOrPromise


def state_badge(row: Any, field: str = "state") -> Badge:
    """The badge of a choice field. A model's `STATE_TONES` dict overrides the usual colours."""
    code = row[field] if isinstance(row, dict) else getattr(row, field)
    display = getattr(row, f"get_{field}_display", None)
    tones = {**_TONES, **getattr(row, "STATE_TONES", {})}
    return Badge(display() if display else getattr(code, "label", code), tones.get(code, "neutral"))


def read(row: Any, source: Any, kind: Kind = "text") -> Any:
    """Follows a dotted path, a tuple's index or a function from a row. A choice field gives its label."""
    if callable(source):
        return source(row)
    if isinstance(source, int):
        return row[source]
    name, _dot, rest = source.replace("__", ".").partition(".")
    if isinstance(row, dict) and source in row:
        name, rest = source, ""
    value = row[name] if isinstance(row, dict) else getattr(row, name)
    if rest:
        return None if value is None else read(value, rest, kind)
    if kind == "state" and isinstance(value, str) and value:
        return state_badge(row, name)
    value = getattr(row, f"get_{name}_display", value)
    return value() if callable(value) and not isinstance(value, Manager) else value


def is_working(value: Any) -> bool:
    return isinstance(value, Working) or (isinstance(value, dict) and "formula" in value)


def as_text(value: Any, kind: Kind = "text") -> str:
    if value is None or value == "":
        return "—"
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, list | tuple):
        return ", ".join(as_text(item, kind) for item in value) or "—"
    if isinstance(value, Badge | Link):
        return as_text(value.label, kind)
    if is_working(value):
        return texts.show(texts.store(value)["result"])
    if kind == "money" and isinstance(value, Decimal | int):
        return formats.tenge(Decimal(value))
    if kind == "date" and isinstance(value, datetime):
        return formats.day(clock.day_of(value))
    if kind == "text" and isinstance(value, int):
        return str(value)
    return texts.show(value)


def as_html(
    value: Any, kind: Kind = "text", link: StrOrPromise | Literal[False] | None = "", working: Any = None
) -> SafeString:
    if is_working(value):
        working = value
    if isinstance(value, Link):
        value, link = value.label, value.url
    if hasattr(value, "__html__"):
        html = conditional_escape(value)
    elif isinstance(value, Badge):
        html = format_html('<span class="k-badge k-{}">{}</span>', value.tone, as_text(value))
    elif kind != "text" or isinstance(value, Tenge | Decimal | date):
        text = as_text(value, kind)
        html = format_html('<span class="k-value{}">{}</span>', " k-money" * text.endswith("₸"), text)
    else:
        html = conditional_escape(as_text(value))
        if _CODE.fullmatch(html):
            html = format_html('<span class="k-whole">{}</span>', html)
        elif not (link or working) and all(CITATION.fullmatch(part) for part in html.split("; ")):
            html = linked(html)
    if working:
        return figure_html(html, working)
    return format_html('<a class="k-link" href="{}">{}</a>', link, html) if link else html


def as_cell(value: Any, kind: Kind = "text") -> Any:
    """Numbers and dates keep their type, so that a spreadsheet can add and sort them."""
    if is_working(value):
        value = texts.store(value)["result"]
    match value:
        case None | "":
            return None
        case Link():
            return as_cell(value.label, kind)
        case Tenge():
            return value.amount
        case {"tenge": amount} | {"number": amount}:
            return Decimal(amount)
        case bool():
            return as_text(value)
        case datetime():
            return clock.day_of(value) if kind == "date" else value.astimezone(clock.ALMATY)
        case Decimal() | int() | date():
            return value
        case SafeString():
            return unescape(strip_tags(value)).strip()
    return as_text(value)
