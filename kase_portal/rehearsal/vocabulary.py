"""The set-up keys, actions, subjects and facts that a scenario may use.

A function's keyword-only parameters are the fields that the file gives it, and their annotations say how each
is read: str, int, Decimal, bool, date, time, datetime, a Literal, a list of these, or `X | None`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from typing import Any, Literal, TypeVar

from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from kase_portal.rehearsal.script import Fact, Scenario

Function = TypeVar("Function", bound=Callable[..., Any])
Row = TypeVar("Row", bound=Model)
Shape = Literal["value", "named", "list", "always"]


@dataclass
class Stage:
    """What one run remembers between steps."""

    names: dict[str, Any] = field(default_factory=dict)
    _numbers: "count[int]" = field(default_factory=lambda: count(1))
    # The timetable stands still until then.
    down_until: datetime | None = None

    def key(self) -> str:
        """A fresh id or idempotency key."""
        return f"S{next(self._numbers)}"


@dataclass(frozen=True)
class SetUp:
    function: Callable[..., Any]
    shape: Shape
    order: int


@dataclass(frozen=True)
class Subject:
    is_named: Callable[[Scenario, str], bool]
    find: Callable[[Stage, str], Any]


SET_UPS: dict[str, SetUp] = {}
ACTIONS: dict[str, Callable[..., Any]] = {}
SUBJECTS: dict[str, Subject] = {}
FACTS: dict[tuple[str, str], Fact] = {}


def _register(
    registry: dict[Any, Any], key: Any, entry: Callable[[Any], Any]
) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        if key in registry:
            raise ValueError(f"{key} is registered twice")
        registry[key] = entry(function)
        return function

    return register


def set_up(key: str, shape: Shape, order: int) -> Callable[[Function], Function]:
    """`value`: f(stage, *, value). `named`: f(stage, name, *, fields) for each entry of a mapping.

    `list`: f(stage, *, fields) for each item. `always`: f(stage), with no key in the file.
    """
    return _register(SET_UPS, key, lambda function: SetUp(function, shape, order))


def action(name: str) -> Callable[[Function], Function]:
    """f(stage, *, fields). It runs in a transaction, and raises Refusal to be refused."""
    return _register(ACTIONS, name, lambda function: function)


def subject(kind: str, is_named: Callable[[Scenario, str], bool]) -> Callable[[Function], Function]:
    """f(stage, name) finds what facts are asked of. `is_named` says whether the file has such a name."""
    return _register(SUBJECTS, kind, lambda function: Subject(is_named, function))


def fact(kind: str, name: str, suffixes: str = "") -> Callable[[Function], Function]:
    """f(subject), or f(subject, suffix) for a fact with `suffixes`."""
    return _register(FACTS, (kind, name), lambda function: Fact(function, suffixes))


def by_code(model: type[Row], code: str, field: str = "code") -> Row:
    found = model._default_manager.filter(**{field: code}).first()
    if found is None:
        raise Refusal(
            "unknown_code", _("There is no %(kind)s %(code)s."), kind=model._meta.verbose_name, code=code
        )
    return found
