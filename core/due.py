"""A row with a deadline, which follows the calendar and force majeure."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, time
from functools import partial
from typing import Any, ClassVar, TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import audit, clock, deadlines
from core.dated_settings import Setting
from core.reckoning import Difference
from core.rules.text import Text, Words


class Due(models.Model):
    """Its `DUE_FIELD` holds the deadline by the calendar alone. Read `deadline`."""

    DUE_FIELD: ClassVar[str] = "due_at"
    # Where a setting gives the hour, a later one moves the deadline too.
    HOUR: ClassVar[Setting[time] | None] = None

    working_days = models.PositiveIntegerField(default=0, editable=False)
    # Set once the deadline has moved, and the member has been told.
    told_due_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        abstract = True

    @property
    def running_since(self) -> datetime:
        raise NotImplementedError

    @property
    def parties(self) -> Iterable[int]:
        """The members whose own force majeure moves it."""
        return ()

    @property
    def deadline(self) -> datetime | None:
        """As the facts now give it; None while force majeure holds it still."""
        if (due := _by_the_calendar(self)) is None:
            return None
        moved = deadlines.in_force(due, self.running_since, self.parties)
        if moved and self.told_due_at and moved < self.told_due_at:
            return deadlines.by_the_calendar(self.told_due_at, self.running_since, 0)
        return moved

    def is_late(self, moment: datetime) -> bool:
        """A payment at the deadline itself is on time."""
        deadline = self.deadline
        return deadline is not None and deadline < moment


class IssuedDue(Due):
    """Asked of one member, and running since it was issued. The model supplies both fields."""

    issued_at: Any
    member_id: int

    class Meta:
        abstract = True

    @property
    def running_since(self) -> datetime:
        return self.issued_at

    @property
    def parties(self) -> tuple[int]:
        return (self.member_id,)


Row = TypeVar("Row", bound=Due)


def term(due_at: datetime) -> dict[str, object]:
    """The fields of a new row that runs from now."""
    return {"due_at": due_at, "working_days": deadlines.working_days_until(due_at)}


def moved_deadlines(rows: Iterable[Row], tell: Callable[[Row, Text], object]) -> Iterator[Difference]:
    """For a subject of the reckoning. `tell` is given the row, and words on how it moved and why."""
    for row in rows:
        told, deadline = row.told_due_at or getattr(row, row.DUE_FIELD), row.deadline
        if deadline and deadline != told:
            words = _("The deadline of %(subject)s is %(new)s, and %(old)s was told.")
            yield Difference(
                Text(words, subject=str(row), new=deadline, old=told), partial(_move, row, told, tell)
            )


def _by_the_calendar(row: Due) -> datetime | None:
    due = getattr(row, row.DUE_FIELD)
    if due is None:
        return None
    due = deadlines.by_the_calendar(due, row.running_since, row.working_days)
    return max(due, clock.at(due.date(), row.HOUR.on(due.date()))) if row.HOUR else due


def _move(row: Row, told: datetime, tell: Callable[[Row, Text], object], cause: Words) -> None:
    row.told_due_at = row.deadline
    setattr(row, row.DUE_FIELD, _by_the_calendar(row))
    row.save(update_fields=["told_due_at", row.DUE_FIELD])
    words = _("The deadline has moved from %(old)s to %(new)s. %(why)s")
    news = Text(words, old=told, new=row.told_due_at, why=cause)
    audit.record("move_deadline", row, news)
    tell(row, news)
