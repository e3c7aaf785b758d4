"""Puts a second person in front of a service, whose arguments wait in the approval."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from core import audit
from core.rules.text import Text, Value, Words
from core.snapshot import forget
from core.web import Block
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.models import User


class Act:
    """`service`, `describe` and `forecast` all take the arguments given to `propose`, by name.

    The service does the refusing, so `describe` need only put the change into words. An argument named
    `decision` is shown to the approver, and its history tells what was done on it.
    """

    def __init__(
        self,
        code: str,
        label: Words,
        roles: Sequence[str],
        service: Callable[..., object],
        describe: Callable[..., Effect],
        forecast: Callable[..., Sequence[Block]] = lambda **arguments: (),
    ) -> None:
        self._service, self._in_words = service, describe
        self.kind = Kind(
            code, label, roles, self._describe, self._apply, forecast=lambda terms: forecast(**_read(terms))
        )

    @transaction.atomic
    def propose(self, user: User, key: str = "", /, **arguments: Any) -> Approval:
        """What the service would refuse is refused now, and not left for the approver to find."""
        decision = arguments.get("decision")
        reason = arguments.get("reason") or (decision.subject if decision else str(self.kind.label))
        terms = {name: _stored(value) for name, value in arguments.items()}
        approval = services.prepare(self.kind, user, terms, reason, key=key)
        if approval.state == Approval.State.PENDING:
            self._try_out(terms)
        return approval

    def _try_out(self, terms: Mapping[str, object]) -> None:
        try:
            with transaction.atomic():
                self._service(**_read(terms))
                transaction.set_rollback(True)
        finally:
            forget()

    def _describe(self, terms: Mapping[str, object]) -> Effect:
        arguments = _read(terms)
        effect = self._in_words(**arguments)
        if (decision := arguments.get("decision")) is None:
            return effect
        minute = Text("%(minute)s: %(subject)s", minute=decision.in_words(), subject=decision.subject)
        return replace(effect, facts=[*effect.facts, (_("Decision"), minute)])

    def _apply(self, approval: Approval) -> None:
        arguments = _read(approval.terms)
        self._service(**arguments)
        if decision := arguments.get("decision"):
            audit.record("carry_out", decision, approval.effect["title"], approval=approval.pk)


def old_to_new(old: Value | Model, new: Value | Model) -> Text:
    return Text("%(old)s → %(new)s", old=old, new=new)


def _stored(value: object) -> object:
    match value:
        case Model():
            return {"row": value._meta.label, "pk": value.pk}
        case Decimal():
            return {"number": f"{value:f}"}
        case datetime():
            return {"moment": value.isoformat()}
        case date():
            return {"day": value.isoformat()}
        case list():
            return [_stored(item) for item in value]
        case dict():
            return {"named": {name: _stored(item) for name, item in value.items()}}
    return value


def _restored(value: object) -> object:
    match value:
        case {"row": label, "pk": pk}:
            return apps.get_model(label)._default_manager.get(pk=pk)
        case {"number": number}:
            return Decimal(number)
        case {"moment": moment}:
            return datetime.fromisoformat(moment)
        case {"day": day}:
            return date.fromisoformat(day)
        case list():
            return [_restored(item) for item in value]
        case {"named": named}:
            return _read(named)
    return value


def _read(terms: Mapping[str, object]) -> dict[str, Any]:
    return {name: _restored(value) for name, value in terms.items()}
