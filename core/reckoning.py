"""Books the difference between what the facts give and what stands.

A service records its fact and calls `reckon`; it never works out the consequences itself. Apps declare
their subjects in `reckoning.py`. A subject only reads, so `verify` can ask what is left to book.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from enum import Enum
from hashlib import sha256

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import alerts, texts
from core.refusals import Refusal
from core.rules.text import Text, Words
from core.snapshot import snapshot
from core.states import lock_name

# One difference can lead to another: a credited penalty adds to margin, and that meets a call.
_MOST_ROUNDS = 20
_ANY_CAUSE = _("The records that it depends on have changed.")

_under_way: ContextVar[bool] = ContextVar("reckoning", default=False)


class Scope(Enum):
    """What is reckoned together. Each is named after its lock, and they stand in the locks' order."""

    MONEY = "books"
    REPO = "repo"


@dataclass(frozen=True)
class Difference:
    """`book(cause)` makes it good, and tells the member. The cause is a whole sentence."""

    what: Text
    book: Callable[[Words], object]


Subject = Callable[[], Iterable[Difference]]

_SUBJECTS: dict[Scope, list[Subject]] = {scope: [] for scope in Scope}


def subject(scope: Scope) -> Callable[[Subject], Subject]:
    """Its differences must follow from stored facts alone: the passing of time is the timetable's affair."""

    def register(find: Subject) -> Subject:
        _SUBJECTS[scope].append(find)
        return find

    return register


@transaction.atomic(savepoint=False)
def reckon(*scopes: Scope, cause: Words = _ANY_CAUSE) -> None:
    """Of every scope, unless some are named. Run twice, it changes nothing."""
    chosen = [scope for scope in Scope if scope in scopes or not scopes]
    for scope in chosen:
        lock_name(scope.value)
    converge([find for scope in chosen for find in _SUBJECTS[scope]], cause)


@contextmanager
def deferred() -> Iterator[None]:
    """For several steps that make one fact: nothing is reckoned meanwhile, so reckon when they are done."""
    token = _under_way.set(True)
    try:
        yield
    finally:
        _under_way.reset(token)


@contextmanager
def reckoning_after(*scopes: Scope, cause: Words = _ANY_CAUSE) -> Iterator[None]:
    with deferred():
        yield
    reckon(*scopes, cause=cause)


def converge(subjects: list[Subject], cause: Words = _ANY_CAUSE) -> None:
    """Books the subjects' differences until none is left. The caller holds their locks."""
    if _under_way.get():
        return
    with deferred(), snapshot():
        for _round in range(_MOST_ROUNDS):
            if not [each for find in subjects for each in list(find()) if _book(each, cause)]:
                return
    raise RuntimeError("The reckoning does not settle")


def unbooked() -> Iterator[Text]:
    return (each.what for subjects in _SUBJECTS.values() for find in subjects for each in find())


def _book(difference: Difference, cause: Words) -> bool:
    """What can't be booked waits for staff, and holds up neither the fact nor the other consequences."""
    key = f"reckoning:{sha256(repr(texts.store(difference.what)).encode()).hexdigest()[:16]}"
    try:
        with transaction.atomic():
            difference.book(cause)
    except Refusal as refusal:
        words = _("This could not be booked, and will be tried again. %(what)s %(why)s")
        alerts.raise_alert(key, Text(words, what=difference.what, why=refusal.text))
        return False
    alerts.clear_alert(key)
    return True
