"""What happened, and how the exchange came to hear of it. Both are told in scenario words."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from typing import Any

# What an event bears on: one of these, or the name of one repo deal.
FUTURES, EVERY_DEAL, EVERYTHING = "futures", "every deal", "everything"


class IfRefused(Enum):
    """What it means when an act that was taken on time is refused as delivered."""

    PARTS_WAYS = auto()  # somebody acted on what was then known, so the two runs now have different facts
    FAULT = auto()  # it happened outside, and the exchange has to take it
    NOTHING = auto()  # a repeat, or something done in ignorance


@dataclass(frozen=True)
class Act:
    """One step of a scenario."""

    at: datetime
    word: str
    fields: dict[str, Any]
    if_refused: IfRefused = IfRefused.PARTS_WAYS


@dataclass(frozen=True, eq=False)
class Event:
    """`on_time` is all entered at `at`. `as_delivered` must come to the same, however late or roundabout."""

    at: datetime
    scope: str
    on_time: tuple[Act, ...]
    as_delivered: tuple[Act, ...]
    kind: str = ""

    @property
    def known_at(self) -> datetime:
        needed = [act.at for act in self.as_delivered if act.if_refused != IfRefused.NOTHING]
        return max(needed, default=self.at)

    @property
    def is_late(self) -> bool:
        return self.known_at > self.at

    @property
    def is_repeated(self) -> bool:
        acts = self.as_delivered
        return any(act.word == other.word for place, act in enumerate(acts) for other in acts[:place])

    def bears_on(self, scope: str) -> bool:
        return self.scope in (scope, EVERYTHING) or (self.scope == EVERY_DEAL and scope != FUTURES)


def in_flight(events: Iterable[Event], scope: str, moment: datetime) -> bool:
    """Whether something has happened by `moment` that the exchange has still not heard of."""
    return any(event.at <= moment < event.known_at and event.bears_on(scope) for event in events)


def deliveries(events: list[Event], moment: datetime) -> list[tuple[Event, Act]]:
    """Old news comes first, and the newest of it before the oldest."""
    old = [event for event in reversed(events) if event.at < moment]
    fresh = [event for event in events if event.at == moment]
    return [(event, act) for event in old + fresh for act in event.as_delivered if act.at == moment]
