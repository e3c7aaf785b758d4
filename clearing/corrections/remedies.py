"""What the corrections share: each is a kind of approval that shows every member's change beforehand."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from clearing.models import Correction
from core import audit, clock, texts
from core.roles import Role, require_role
from core.rules.text import Text
from core.snapshot import forget
from members import ledger
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User

CORRECTORS = (Role.CLEARING,)

Terms = dict[str, Any]
FactList = list[tuple[Any, Any]]


@dataclass(frozen=True)
class Remedy:
    """`foresee` gives estimates that move with every trade.

    They are worked out once, when the correction is prepared, or no approval could keep up with the market.
    """

    kind: Kind
    foresee: Callable[[Terms], FactList]

    @transaction.atomic
    def preview(self, terms: Terms) -> Effect:
        """What preparing it now would show. It writes nothing."""
        ledger.lock_books()
        return self.kind.describe(self._with_outlook(_as_stored(terms)))

    @transaction.atomic
    def prepare(self, user: User, terms: Terms, reason: str, key: str = "") -> Approval:
        require_role(user, *self.kind.roles)
        ledger.lock_books()
        terms = _as_stored(terms)
        # A retry or a twin must be known as one, though its estimates would have moved on.
        same = Approval.objects.filter(kind=self.kind.code, terms__contains=terms)
        earlier = same.filter(Q(key=key) | Q(state=Approval.State.PENDING)).first()
        terms = earlier.terms if earlier else self._with_outlook(terms)
        return services.prepare(self.kind, user, terms, reason, key=key)

    def _with_outlook(self, terms: Terms) -> Terms:
        return terms | {"outlook": [[texts.store(part) for part in fact] for fact in self.foresee(terms)]}


def remedy(
    code: str,
    label: Any,
    describe: Callable[[Terms], Effect],
    apply: Callable[[Approval], object],
    *,
    foresee: Callable[[Terms], FactList] = lambda terms: [],
    drop: Callable[[Approval], object] = lambda approval: None,
) -> Remedy:
    @transaction.atomic
    def described(terms: Terms) -> Effect:
        effect = describe(terms)
        return replace(effect, facts=[*effect.facts, *map(tuple, terms["outlook"])])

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


def record(approval: Approval, kind: Correction.Kind, **particulars: Any) -> Correction:
    correction = Correction.objects.create(approval=approval, kind=kind, **particulars)
    audit.record("correct", correction, approval.effect["title"])
    return correction


def estimated(changes: FactList) -> FactList:
    when = Text(_("If the session ran at %(when)s"), when=clock.now())
    return [(_("Each member's change"), when if changes else _("No member's figures change.")), *changes]


def _as_stored(terms: Terms) -> Terms:
    return dict(json.loads(json.dumps(terms, default=str)))
