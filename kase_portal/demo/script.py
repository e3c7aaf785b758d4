"""How a part of the demo says what happens when."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from random import Random
from typing import Any

from core import clock
from core.models import Decision
from core.rules.text import Words

HISTORY_DAYS = 20
# After the session, with the transfer window open.
VISITOR_ARRIVES = time(16, 5)


@dataclass
class Demo:
    """`days[-1]` is the working day on which the visitor arrives. Scenes pass things on in `kept`."""

    days: list[date]
    kept: dict[str, Any] = field(default_factory=dict)


Scene = Callable[[Demo], object]
Routine = Callable[[date], object]


@dataclass(frozen=True)
class FixedHour:
    hour: time

    def on(self, day: date) -> time:
        return self.hour


OPENINGS: list[tuple[int, Scene]] = []
SCENES: list[tuple[int, time, Scene]] = []
ROUTINES: list[tuple[str, Any, FixedHour, Routine]] = []


def opening(order: int) -> Callable[[Scene], Scene]:
    """Sets the stage at 00:00 on the first day. The cast is made at order 10 to 30."""

    def register(work: Scene) -> Scene:
        OPENINGS.append((order, work))
        return work

    return register


def scene(day: int, hour: str) -> Callable[[Scene], Scene]:
    """Happens once, at `hour` on `demo.days[day]`: -1 is the visitor's day, -2 the working day before."""

    def register(work: Scene) -> Scene:
        SCENES.append((day, time.fromisoformat(hour), work))
        return work

    return register


def routine(name: str, label: Words, hour: str) -> Callable[[Routine], Routine]:
    """What the outside world does each working day, in the history and as the visitor moves the clock on.

    It runs on the timetable, and must cope with whatever the visitor has done.
    """

    def register(work: Routine) -> Routine:
        ROUTINES.append((f"demo.{name}", label, FixedHour(time.fromisoformat(hour)), work))
        return work

    return register


def dice(*seed: object) -> Random:
    """The same seed gives the same demo."""
    return Random(repr(seed))


def decision(subject: str, body: Decision.Body = Decision.Body.BOARD) -> Decision:
    minute_number = str(Decision.objects.filter(body=body).count() + 1)
    return Decision.objects.create(
        body=body, decided_on=clock.today(), minute_number=minute_number, subject=subject
    )
