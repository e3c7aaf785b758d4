"""The one way in which a state changes: an audited django-fsm transition on a locked row."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import connection, transaction
from django.db.models import Model
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField, can_proceed

from core import audit
from core.refusals import Refusal
from core.rules.text import Text, Words

Row = TypeVar("Row", bound=Model)


def lock(row: Row) -> Row:
    """A fresh copy of the row, locked until the transaction ends. Check things on the copy only."""
    return row.__class__._base_manager.select_for_update(no_key=True).get(pk=row.pk)


def lock_name(name: str, *, shared: bool = False, wait: bool = True) -> bool:
    """Takes an advisory lock until the transaction ends. With `wait=False`, says whether it was free."""
    if not connection.in_atomic_block:
        raise RuntimeError("A lock needs a transaction")
    function = f"pg_{'' if wait else 'try_'}advisory_xact_lock{'_shared' if shared else ''}"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(hashtextextended(%s, 0))", [name])
        return wait or cursor.fetchone()[0]


@contextmanager
def at_one_moment() -> Iterator[None]:
    """A transaction whose queries all see the same committed state, whatever others commit meanwhile."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


@transaction.atomic
def advance(row: Row, transition: str, /, *args: Any, note: Words | None = None, **kwargs: Any) -> Row:
    """Locks and re-reads the row, runs the named transition with the arguments, saves, and returns that copy.

    Unsaved changes on `row` are not carried over: let the transition set its fields.
    `note` (a Text, a lazy string or a user's words) is shown beside the new state in the record's history.
    """
    row = lock(row)
    field: Any = next(field for field in row._meta.fields if isinstance(field, FSMField))
    labels = dict(field.choices)
    source = getattr(row, field.name)
    method = getattr(row, transition)
    if not can_proceed(method):
        raise Refusal(
            "wrong_state",
            _("%(subject)s is “%(state)s”, so this can't be done now."),
            subject=str(row),
            state=labels[source],
        )
    method(*args, **kwargs)
    row.save()
    target = getattr(row, field.name)
    summary = Text(_("%(state)s: %(note)s"), state=labels[target], note=note) if note else labels[target]
    audit.record(transition, row, summary, source=source, target=target)
    return row
