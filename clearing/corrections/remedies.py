"""What the corrections share: each is a kind of approval that shows every member's change beforehand."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, NotRequired, TypedDict, TypeVar

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models import Correction
from core import audit, clock, texts
from core.roles import Role, require_role
from core.rules.text import Input, Text, Value, Words
from core.snapshot import forget
from members import ledger
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User

CORRECTORS = (Role.CLEARING,)

Terms = Mapping[str, object]
FactList = list[Input]


class StoredTerms(TypedDict):
    """Each correction adds its own, as they come back from JSON."""

    outlook: NotRequired[list[list[Value]]]


_Stored = TypeVar("_Stored", bound=StoredTerms)


@dataclass(frozen=True)
class Remedy(Generic[_Stored]):
    """`foresee` gives estimates that move with every trade.

    They are worked out once, when the correction is prepared, or no approval could keep up with the market.
    """

    kind: Kind[_Stored]
    foresee: Callable[[_Stored], FactList]

    @transaction.atomic
    def preview(self, terms: Terms) -> Effect:
        """What preparing it now would show. It writes nothing."""
        ledger.lock_books()
        return self.kind.describe(self._with_outlook(self._as_stored(terms)))

    @transaction.atomic
    def prepare(self, user: User, terms: Terms, reason: str, key: str = "") -> Approval:
        require_role(user, *self.kind.roles)
        ledger.lock_books()
        stored = self._as_stored(terms)
        # A retry or a twin must be known as one, though its estimates would have moved on.
        same = Approval.objects.filter(kind=self.kind.code, terms__contains=stored)
        earlier = same.filter(Q(key=key) | Q(state=Approval.State.PENDING)).first()
        terms = earlier.terms if earlier else self._with_outlook(stored)
        return services.prepare(self.kind, user, terms, reason, key=key)

    def _with_outlook(self, terms: _Stored) -> _Stored:
        outlook = [[texts.store(part) for part in fact] for fact in self.foresee(terms)]
        return self._as_stored({**terms, "outlook": outlook})

    def _as_stored(self, terms: Terms) -> _Stored:
        return json.loads(json.dumps(terms, default=str))


def remedy(
    code: str,
    label: Words,
    describe: Callable[[_Stored], Effect],
    apply: Callable[[Approval], object],
    *,
    foresee: Callable[[_Stored], FactList] = lambda terms: [],
    drop: Callable[[Approval], object] = lambda approval: None,
) -> Remedy[_Stored]:
    @transaction.atomic
    def described(terms: _Stored) -> Effect:
        effect = describe(terms)
        return replace(effect, facts=[*effect.facts, *((label, value) for label, value in terms["outlook"])])

    return Remedy(Kind(code, label, CORRECTORS, described, apply, drop, describing_takes_locks=True), foresee)


@contextmanager
def tried() -> Iterator[None]:
    """Does the work for real, so that what is shown is what will happen, and then undoes it."""
    try:
        with transaction.atomic():
            ledger.lock_books()
            yield
            transaction.set_rollback(True)
    finally:
        forget()


def record(approval: Approval, kind: Correction.Kind, **particulars: object) -> Correction:
    correction = Correction.objects.create(approval=approval, kind=kind, **particulars)
    audit.record("correct", correction, approval.effect["title"])
    return correction


def estimated(changes: FactList) -> FactList:
    when = Text(_("If the session ran at %(when)s"), when=clock.now())
    return [(_("Each member's change"), when if changes else _("No member's figures change.")), *changes]
