"""What a member's user can do with a deal. The deal's page and the API both offer exactly this list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import SIGNATORIES, Role, has_role, require_role
from core.rules.text import Words
from members.models import User
from repo.checks import passes, side_of
from repo.confirmations import require_revision
from repo.locking import fresh
from repo.models import Amendment, Consent, Deal
from repo.running import amendments, compensation, early_closing
from repo.settlement import closing

Kind = Amendment.Kind
DEALERS: Sequence[str] = (Role.OPERATOR,)


@dataclass(frozen=True)
class Action:
    """`is_open(deal, side, user)`; `run(deal, side, user, **entries)`. `needs` names its entry, if any."""

    name: str
    label: Words
    is_open: Callable[[Deal, str, User], bool]
    run: Callable[..., object]
    roles: Sequence[str] = DEALERS
    needs: str = ""
    danger: bool = False
    is_duty: bool = False


def open_to(deal: Deal, user: User) -> list[Action]:
    if user.member is None or deal.state not in Deal.LIVE:
        return []
    side = side_of(deal, user.member)
    return [
        each for each in ACTIONS.values() if has_role(user, *each.roles) and each.is_open(deal, side, user)
    ]


@transaction.atomic
def perform(name: str, deal: Deal, user: User, seen: str | None = None, **entries: Any) -> None:
    """`seen` is the deal's revision as the user saw it."""
    action = ACTIONS[name]
    require_role(user, *action.roles)
    assert user.member
    deal = fresh(deal)
    require_revision(deal, seen)
    action.run(deal, side_of(deal, user.member), user, **entries)


def _when(check: Callable[..., object], *more: object) -> Callable[[Deal, str, User], bool]:
    return lambda deal, side, user: passes(check, deal, side, *more)


def _calls(service: Callable[..., object], *more: object) -> Callable[..., object]:
    return lambda deal, side, user, **entries: service(deal, side, *more, **entries)


def _capacity_to_sign(deal: Deal, side: str, user: User) -> str | None:
    open_to_user = (
        capacity
        for capacity in (Consent.Capacity.FIRST, Consent.Capacity.SECOND)
        if has_role(user, capacity) and passes(amendments.check_consent, deal, side, capacity)
    )
    return next(open_to_user, None)


def _may_sign(deal: Deal, side: str, user: User) -> bool:
    signed = Consent.objects.filter(amendment=amendments.pending(deal), signer=user.username)
    return _capacity_to_sign(deal, side, user) is not None and not signed.exists()


def _sign(deal: Deal, side: str, user: User) -> None:
    capacity = _capacity_to_sign(deal, side, user)
    if capacity is None:
        raise Refusal("nothing_to_agree", _("No proposal awaits this consent."), "RR 24")
    amendments.consent(deal, side, capacity, user.username)


def _proposal(name: str, label: Words, kind: Kind, **options: Any) -> Action:
    return Action(
        name, label, _when(amendments.check_proposal, kind), _calls(amendments.propose, kind), **options
    )


def _answer(name: str, label: Words, service: Callable[..., object], *, own: bool) -> Action:
    check = _when(lambda deal, side: amendments.check_answer(deal, side, own=own))
    return Action(name, label, check, _calls(service), (*DEALERS, *SIGNATORIES), danger=not own)


ACTIONS = {
    each.name: each
    for each in [
        Action(
            "ready",
            _("Declare readiness to close"),
            lambda deal, side, user: (
                deal.party(side).owes_readiness and passes(closing.check_readiness, deal, side)
            ),
            _calls(closing.declare_ready),
            is_duty=True,
        ),
        Action(
            "pay-compensation",
            _("Pay compensation"),
            _when(compensation.check_payment),
            _calls(compensation.order_payment),
            is_duty=True,
        ),
        Action(
            "demand-compensation",
            _("Demand compensation"),
            _when(compensation.check_demand),
            _calls(compensation.demand),
            is_duty=True,
        ),
        Action(
            "agree",
            _("Agree to the proposal"),
            _when(amendments.check_consent, Consent.Capacity.MEMBER),
            _calls(amendments.consent, Consent.Capacity.MEMBER),
            is_duty=True,
        ),
        Action("sign", _("Sign the annulment"), _may_sign, _sign, SIGNATORIES, is_duty=True),
        _answer("decline", _("Decline the proposal"), amendments.decline, own=False),
        _answer("withdraw", _("Withdraw the proposal"), amendments.withdraw, own=True),
        Action(
            "close-early",
            _("Demand an early closing"),
            lambda deal, side, user: bool(early_closing.open_grounds(deal, side)),
            _calls(early_closing.demand),
            needs="ground",
        ),
        _proposal("change-date", _("Propose another closing date"), Kind.DATE_CHANGE, needs="closing_date"),
        _proposal("substitute", _("Offer a substitute security"), Kind.SUBSTITUTION, needs="security"),
        _proposal("annul", _("Propose to annul the closing"), Kind.ANNULMENT, roles=(*DEALERS, *SIGNATORIES)),
    ]
}
