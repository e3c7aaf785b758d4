"""Reads YAML as text with its line numbers, so that no price passes through a float."""

import inspect
import re
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from difflib import get_close_matches
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import yaml
from django.utils.translation import gettext_lazy as _
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from core import clock
from core.refusals import Refusal
from core.rules.text import Phrase, Text

MOST_NODES = 500_000
DEEPEST = 20
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Malformed(Refusal):
    def __init__(self, line: int, message: Phrase, /, **values: Any) -> None:
        super().__init__(
            "malformed", _("line %(line)s: %(fault)s"), line=str(line), fault=Text(message, **values)
        )


def line_of(node: Node) -> int:
    return node.start_mark.line + 1


def compose(text: str) -> Node:
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except RecursionError:
        raise Malformed(1, _("The file is nested too deeply.")) from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        why = getattr(error, "problem", None) or str(error)
        raise Malformed(
            mark.line + 1 if mark else 1, _("This is not valid YAML: %(why)s"), why=why
        ) from error
    if root is None:
        raise Malformed(1, _("The file is empty."))
    _check_size(root)
    return root


def unknown(node: Node, message: Phrase, name: str, known: Any) -> Malformed:
    """`message` has one place, `name`."""
    fault = Text(message, name=name)
    if close := get_close_matches(name, list(known), n=1):
        return Malformed(line_of(node), _("%(fault)s Did you mean “%(name)s”?"), fault=fault, name=close[0])
    return Malformed(line_of(node), message, name=name)


def entries(node: Node) -> dict[str, tuple[Node, Node]]:
    """A mapping's key and value nodes, by key. Nothing at all counts as an empty mapping."""
    if _is_blank(node):
        return {}
    if not isinstance(node, MappingNode):
        raise Malformed(line_of(node), _("Expected names with values, such as {name: value}."))
    found: dict[str, tuple[Node, Node]] = {}
    merged: dict[str, tuple[Node, Node]] = {}
    for key, value in node.value:
        name = read(key, str)
        if name == "<<":
            for source in value.value if isinstance(value, SequenceNode) else [value]:
                merged = entries(source) | merged
        elif name in found:
            raise Malformed(line_of(key), _("“%(name)s” is given twice."), name=name)
        else:
            found[name] = (key, value)
    return merged | found


def items(node: Node) -> list[Node]:
    if _is_blank(node):
        return []
    if not isinstance(node, SequenceNode):
        raise Malformed(line_of(node), _("Expected a list."))
    return list(node.value)


def arguments(node: Node, function: Callable[..., Any]) -> dict[str, Any]:
    """The mapping, read as the function's keyword-only arguments."""
    fields = keyword_fields(function)
    given = entries(node)
    for name, (key, _value) in given.items():
        if name not in fields:
            raise unknown(key, _("Unknown field “%(name)s”."), name, fields)
    for name, field in fields.items():
        if name not in given and field.default is inspect.Parameter.empty:
            raise Malformed(line_of(node), _("“%(name)s” is missing."), name=name)
    return {name: read(value, fields[name].annotation) for name, (_key, value) in given.items()}


def keyword_fields(function: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function, eval_str=True).parameters
    return {name: field for name, field in parameters.items() if field.kind is field.KEYWORD_ONLY}


def read(node: Node, kind: Any) -> Any:
    if get_origin(kind) in (UnionType, Union):
        return (
            None
            if _is_blank(node)
            else read(node, next(arg for arg in get_args(kind) if arg is not NoneType))
        )
    if get_origin(kind) is list:
        return [read(item, get_args(kind)[0]) for item in items(node)]
    if not isinstance(node, ScalarNode):
        raise Malformed(line_of(node), _("Expected a single value."))
    text = node.value.strip()
    if get_origin(kind) is Literal:
        if text not in get_args(kind):
            choices = ", ".join(get_args(kind))
            raise Malformed(
                line_of(node), _("“%(text)s” is not one of: %(choices)s."), text=text, choices=choices
            )
        return text
    parse, example = _READERS[kind]
    try:
        return parse(text)
    except (ValueError, KeyError, OverflowError):
        message = _("“%(text)s” can't be read; write it like %(example)s.")
        raise Malformed(line_of(node), message, text=text, example=example) from None


def number(text: str) -> Decimal:
    if not re.fullmatch(r"[-+]?([0-9][0-9_]{0,24}(\.[0-9]{0,24})?|\.[0-9]{1,24})", text):
        raise ValueError(text)
    return Decimal(text.replace("_", ""))


def _text(text: str) -> str:
    if "\x00" in text:
        raise ValueError(text)
    return text


def _whole(text: str) -> int:
    if (value := number(text)) != value.to_integral_value():
        raise ValueError(text)
    return int(value)


def _moment(text: str) -> datetime:
    moment = datetime.fromisoformat(re.sub(r" (\d:)", r" 0\1", text))
    if not 1990 <= moment.year <= 2100:
        raise ValueError(text)
    return moment.astimezone(clock.ALMATY) if moment.tzinfo else moment.replace(tzinfo=clock.ALMATY)


_READERS: dict[type, tuple[Callable[[str], Any], str]] = {
    str: (_text, "ALFA"),
    int: (_whole, "100"),
    Decimal: (number, "521.35"),
    bool: (lambda text: _TRUTH[text.lower()], "true"),
    date: (lambda text: _moment(date.fromisoformat(text).isoformat()).date(), "2025-04-07"),
    time: (time.fromisoformat, "15:30"),
    datetime: (_moment, "2025-04-07 15:30"),
}


def _is_blank(node: Node) -> bool:
    return isinstance(node, ScalarNode) and not node.style and node.value in ("", "~", "null")


def _check_size(root: Node) -> None:
    """Aliases can make a small file unfold without end."""
    waiting = [(root, 0)]
    for _seen in range(MOST_NODES):
        if not waiting:
            return
        node, depth = waiting.pop()
        if depth > DEEPEST:
            raise Malformed(line_of(node), _("The file is nested too deeply."))
        if isinstance(node, MappingNode):
            waiting += [(part, depth + 1) for pair in node.value for part in pair]
        elif isinstance(node, SequenceNode):
            waiting += [(item, depth + 1) for item in node.value]
    raise Malformed(1, _("The file holds more than %(limit)s values."), limit=MOST_NODES)
