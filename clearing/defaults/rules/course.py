"""How a sum that is owed has run over time, by when each thing happened and not by when it was recorded."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from core.rules.money import ZERO

Change = tuple[datetime, Decimal]


@dataclass(frozen=True)
class Course:
    """A figure as it stands now, and the dated changes that led to it."""

    now: Decimal
    changes: Sequence[Change] = ()

    def at(self, moment: datetime | None) -> Decimal:
        """With the changes of that very moment. None is now."""
        later = (change for when, change in self.changes if moment is not None and when > moment)
        return self.now - sum(later, ZERO)


def last_change(courses: Iterable[Course], figure: Callable[[datetime | None], Decimal]) -> datetime | None:
    """Since when a figure that is worked out from the courses has stood as it does now."""
    now = figure(None)
    moments = sorted({when for course in courses for when, _change in course.changes}, reverse=True)
    return next((when for when in moments if figure(when - timedelta.resolution) != now), None)


def unpaid_arrears(owed: Decimal, amounts: Sequence[Decimal]) -> list[Decimal]:
    """Of each session's unpaid variation margin, oldest first. Payments settle the oldest."""
    parts = []
    for amount in reversed(amounts):
        parts.append(max(min(owed, amount), ZERO))
        owed -= amount
    return parts[::-1]


def due_on_calls(shortfalls: Sequence[Decimal]) -> list[Decimal]:
    """FR 29. Each call, oldest first, answers for its shortfall less what the earlier ones ask.

    A call's shortfall is required − balance − the unrestored draws of waterfalls that ran after it.
    """
    parts: list[Decimal] = []
    for shortfall in shortfalls:
        parts.append(max(shortfall - sum(parts, ZERO), ZERO))
    return parts
