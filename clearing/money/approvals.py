"""Staff take a payment back, or move it, under a second person's approval."""

from datetime import datetime
from typing import TypedDict

from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.money import returns
from core.roles import Role
from core.rules.text import Input, Tenge, Text
from members import ledger
from members.approvals import services
from members.approvals.kinds import Effect, Kind, Move
from members.approvals.models import Approval
from members.models import Account, Member, User


class _OfPayment(TypedDict):
    payment: int


class _TakingBack(_OfPayment):
    taken_at: str | None


class _Moving(_OfPayment):
    member: int


def prepare_taking_back(
    payment: Payment, user: User, reason: str, taken_at: datetime | None = None, key: str = ""
) -> Approval:
    return services.prepare(
        _TAKING_BACK, user, {"payment": payment.pk, "taken_at": taken_at}, reason, key=key
    )


def prepare_move(payment: Payment, user: User, member: Member, reason: str, key: str = "") -> Approval:
    return services.prepare(_MOVE, user, {"payment": payment.pk, "member": member.pk}, reason, key=key)


def _payment(terms: _OfPayment) -> Payment:
    return Payment.objects.get(pk=terms["payment"])


def _taken_at(terms: _TakingBack) -> datetime | None:
    return datetime.fromisoformat(terms["taken_at"]) if terms["taken_at"] else None


def _effect(title: Text, payment: Payment, target: Account | str, taken_at: datetime | None = None) -> Effect:
    parts = returns.sources(payment)
    facts: list[Input] = [
        (_("Reached the bank"), payment.received_at),
        *([(_("Taken back at"), taken_at)] if taken_at else []),
        (_("Reference"), payment.key),
    ]
    facts += [
        (_("Invoiced to the member, and due at once"), Tenge(part))
        for account, part in parts
        if account.kind == Account.Kind.RECEIVABLE
    ]
    return Effect(title, facts, [Move(account, target, part) for account, part in parts])


def _describe_taking_back(terms: _TakingBack) -> Effect:
    payment = _payment(terms)
    returns.check(payment, _taken_at(terms))
    words = _("The bank has taken back %(amount)s that %(member)s paid")
    title = Text(words, amount=Tenge(payment.amount), member=payment.member.code)
    return _effect(title, payment, ledger.correspondent(), _taken_at(terms))


def _describe_move(terms: _Moving) -> Effect:
    payment, to = _payment(terms), Member.objects.get(pk=terms["member"])
    returns.check(payment, to=to)
    words = _("Move a payment of %(amount)s from %(wrong)s to %(right)s")
    title = Text(words, amount=Tenge(payment.amount), wrong=payment.member.code, right=to.code)
    return _effect(title, payment, f"{to.name} ({to.code})")


def _take_back(approval: Approval) -> None:
    terms = approval.terms
    returns.take_back(_payment(terms), f"approval:{approval.pk}", taken_at=_taken_at(terms))


def _move(approval: Approval) -> None:
    terms = approval.terms
    returns.move(_payment(terms), Member.objects.get(pk=terms["member"]), f"approval:{approval.pk}")


_TAKING_BACK = Kind(
    "payment_taken_back", _("Payment taken back"), [Role.CLEARING], _describe_taking_back, _take_back
)
_MOVE = Kind("payment_moved", _("Payment moved to another member"), [Role.CLEARING], _describe_move, _move)
