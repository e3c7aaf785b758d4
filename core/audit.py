"""The audit trail: who did what, to which record, and when."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db.models import Model, QuerySet

from core import texts
from core.models import AuditEvent
from core.rules.text import Words

_actor: ContextVar[str | Callable[[], str]] = ContextVar("actor", default="")


@contextmanager
def acting_as(name: str | Callable[[], str]) -> Iterator[None]:
    token = _actor.set(name)
    try:
        yield
    finally:
        _actor.reset(token)


def actor() -> str:
    """The acting user's name; empty for the timetable and the command line."""
    current = _actor.get()
    return current() if callable(current) else current


def record(action: str, subject: Model, summary: Words, **details: object) -> AuditEvent:
    """`action` is a stable code; `summary` is a Text or lazy string for people."""
    return AuditEvent.objects.create(
        actor=actor(),
        action=action,
        subject_type=_type_of(subject),
        subject_id=str(subject.pk),
        subject_name=str(subject)[:200],
        summary=texts.store(summary),
        details=json.loads(json.dumps(details, default=str)),
    )


def history(subject: Model) -> QuerySet[AuditEvent]:
    return AuditEvent.objects.filter(subject_type=_type_of(subject), subject_id=str(subject.pk)).order_by(
        "pk"
    )


def _type_of(subject: Model) -> str:
    return (subject._meta.concrete_model or subject)._meta.label_lower
