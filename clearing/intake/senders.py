"""Records who sent each trade, cancellation and price: one row for a call or a file, not for a trade."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from clearing.models import Correction, Submission
from core import audit
from core.loads.hooks import running_load
from core.roles import WORKING_STAFF, has_role
from members.models import User

Source = Submission.Source

_over_a_link: ContextVar[bool] = ContextVar("over_a_link", default=False)


@contextmanager
def trading_system(link: str) -> Iterator[None]:
    """For what the trading system sends over a link, where it has no user."""
    token = _over_a_link.set(True)
    try:
        with audit.acting_as(link[:150]):
            yield
    finally:
        _over_a_link.reset(token)


def next_id() -> int:
    """For rows that must name their submission before it is known to be needed."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval(pg_get_serial_sequence('clearing_submission', 'id'))")
        return cursor.fetchone()[0]


def record(day: date, kind: str, **particulars: Any) -> Submission:
    """The sender is whoever the audit trail names now."""
    return Submission.objects.create(
        day=day, kind=kind, source=source(), sender=audit.actor()[:150], load=running_load(), **particulars
    )


def source() -> Submission.Source:
    if _over_a_link.get():
        return Source.TRADING_SYSTEM
    load, name = running_load(), audit.actor()
    if load and load.sender_id is None:
        return Source.COMMAND_LINE
    if not name or (user := User.objects.filter(username=name).first()) is None:
        return Source.PROGRAM
    return Source.STAFF if has_role(user, *WORKING_STAFF) else Source.TRADING_SYSTEM


def standing(day: date) -> QuerySet[Submission]:
    """The day's submissions, oldest first, but for withdrawn files."""
    withdrawn = Correction.objects.filter(load__isnull=False).values("load")
    found = Submission.objects.filter(day=day).exclude(kind=Submission.Kind.WITHDRAWAL)
    return found.exclude(load__in=withdrawn).select_related("load").order_by("pk")


def from_staff(day: date) -> QuerySet[Submission]:
    return standing(day).filter(source__in=Submission.BY_HAND)
