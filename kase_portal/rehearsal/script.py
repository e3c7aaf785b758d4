"""A scenario as it has been read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any


@dataclass(frozen=True)
class Fact:
    function: Callable[..., Any]
    # For a fact such as `position.<series>`: the set-up key that lists what may follow the dot.
    suffixes: str = ""


@dataclass(frozen=True)
class Call:
    """A set-up entry or an action, with its fields read. `names` holds a named entry's name."""

    word: str
    line: int
    function: Callable[..., Any]
    fields: dict[str, Any]
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Expectation:
    line: int
    kind: str
    subject: str
    name: str
    fact: Fact
    expected: str


@dataclass
class Step:
    at: datetime
    call: Call | None = None
    refused: bool = False
    expectations: list[Expectation] = field(default_factory=list)


@dataclass
class Scenario:
    title: str
    start: date
    set_up: list[Call]
    steps: list[Step] = field(default_factory=list)

    def named(self, key: str) -> dict[str, dict[str, Any]]:
        """The fields of each entry under a set-up key, by name."""
        return {call.names[0]: call.fields for call in self.set_up if call.word == key and call.names}

    def actions(self, *words: str) -> list[dict[str, Any]]:
        """The fields of each step with one of these actions."""
        return [step.call.fields for step in self.steps if step.call and step.call.word in words]
