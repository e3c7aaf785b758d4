"""Prepares, approves, rejects and withdraws."""

import json
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, stage
from core.keys import first_use
from core.refusals import Conflict, Forbidden, Refusal
from core.roles import has_role, require_role
from core.states import advance, lock
from core.validation import save_valid
from members import ledger
from members.approvals.kinds import KINDS, Kind, Terms
from members.approvals.models import Approval
from members.models import User


def pending() -> QuerySet[Approval]:
    return Approval.objects.filter(state=Approval.State.PENDING)


def waiting_for(user: Any) -> QuerySet[Approval]:
    kinds = [kind.code for kind in KINDS.values() if has_role(user, *kind.roles)]
    return pending().filter(kind__in=kinds).exclude(prepared_by=user)


@transaction.atomic
def prepare(
    kind: Kind[Terms], user: User, terms: Mapping[str, object], reason: str, *, key: str = ""
) -> Approval:
    """`terms` are kept as JSON, so Decimals and dates come back as strings. A known key gives the first.

    Before the portal goes live an administrator needs no second person: the change is made at once, and
    the approval comes back approved.
    """
    require_role(user, *kind.roles)
    stored: Terms = json.loads(json.dumps(terms, default=str))
    ledger.lock_books()
    if known := first_use(Approval.objects.all(), key, kind=kind.code, terms=stored, prepared_by_id=user.pk):
        return known
    if twin := pending().filter(kind=kind.code, terms=stored).first():
        raise Conflict("already_prepared", _("The same change awaits approval as %(twin)s."), twin=str(twin))
    approval = Approval(
        key=key or uuid4().hex,
        kind=kind.code,
        terms=stored,
        effect=kind.describe(stored).stored(),
        reason=reason,
        prepared_by=user,
        alone=stage.acts_alone(user),
    )
    save_valid(approval)
    audit.record("prepare", approval, _("Prepared"))
    return _make(approval, user) if approval.alone else approval


def require_unchanged(approval: Approval) -> None:
    if KINDS[approval.kind].describe(approval.terms).stored() != approval.effect:
        raise Refusal(
            "effect_changed",
            _("Things have changed, and this would no longer do what is shown. Have it prepared again."),
        )


@transaction.atomic
def approve(approval: Approval, user: User) -> Approval:
    """Makes the change. If that is refused, the approval goes on waiting."""
    if approval.alone and user.pk == approval.prepared_by_id:
        return approval
    _require_second_person(approval, user)
    ledger.lock_books()
    approval = lock(approval)
    if approval.state == Approval.State.PENDING:
        require_unchanged(approval)
    return _make(approval, user)


def _make(approval: Approval, user: User) -> Approval:
    approval = advance(approval, "approve", user)
    KINDS[approval.kind].apply(approval)
    return approval


def reject(approval: Approval, user: User, reason: str) -> Approval:
    _require_second_person(approval, user)
    return _drop(approval, "reject", user, reason)


def withdraw(approval: Approval, user: User) -> Approval:
    if user.pk != approval.prepared_by_id:
        raise Forbidden("not_the_preparer", _("Only the person who prepared this can withdraw it."))
    return _drop(approval, "withdraw", user)


@transaction.atomic
def _drop(approval: Approval, transition: str, user: User, note: str = "") -> Approval:
    ledger.lock_books()
    approval = advance(approval, transition, user, note=note)
    KINDS[approval.kind].drop(approval)
    return approval


def _require_second_person(approval: Approval, user: User) -> None:
    require_role(user, *KINDS[approval.kind].roles)
    if user.pk == approval.prepared_by_id:
        raise Forbidden("four_eyes", _("You prepared this, so another person must decide on it."))
