"""What needs two people in repo: who confirms for an account, where it settles, damages, expulsion."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core import audit
from core.models import Decision
from core.roles import Role
from core.rules.text import Input, Tenge, Text
from core.validation import save_valid
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect
from members.models import Member, User
from members.notices import notify, notify_all
from repo.locking import fresh
from repo.market import controllers, sanctions
from repo.models import Controller, Deal, DepositoryAccount, Sanction
from repo.settlement import claims

_KEEPERS = (Role.MEMBERSHIP, Role.CLEARING)


def _describe_account(account: DepositoryAccount, number: str, controller: Controller | None) -> Effect:
    facts: list[Input] = [(_("Member"), account.member.name)]
    if number != account.number:
        facts.append((_("Number"), old_to_new(account.number, number)))
    if controller != account.controller:
        facts.append((_("Controller"), old_to_new(account.controller, controller)))
        facts.append((_("Users"), _names(controller.users.all()) if controller else None))
    return Effect(Text(_("Change to depository account %(number)s"), number=account.number), facts)


def _change_account(account: DepositoryAccount, number: str, controller: Controller | None) -> None:
    account = fresh(account)
    effect = _describe_account(account, number, controller)
    account.number = number
    controllers.change(save_valid(account), controller)
    body = Text(
        _("Its number is %(number)s. Its controller: %(controller)s."), number=number, controller=controller
    )
    audit.record("change", account, body)
    notify(account.member, "repo", effect.title, body, clause="RR 20")


def _names(users: Iterable[User]) -> str | None:
    return ", ".join(sorted(user.get_username() for user in users)) or None


def _served_by(controller: Controller) -> list[Member]:
    return list(Member.objects.filter(depository_accounts__controller=controller).distinct())


def _describe_confirmers(controller: Controller, users: Sequence[User]) -> Effect:
    return Effect(
        Text(_("Change to who confirms for %(controller)s"), controller=controller.name),
        [
            (_("Users"), old_to_new(_names(controller.users.all()), _names(users))),
            (_("Members"), ", ".join(member.code for member in _served_by(controller))),
        ],
    )


def _set_confirmers(controller: Controller, users: Sequence[User]) -> None:
    effect = _describe_confirmers(controller, users)
    controller.users.set(users)
    body = Text(_("Its confirmers are now: %(users)s."), users=_names(users))
    audit.record("change", controller, body)
    notify_all(_served_by(controller), "repo", effect.title, body, clause="RR 20")


def _describe_damages(deal: Deal, amount: Decimal, basis: str) -> Effect:
    debtors = ", ".join(party.member.code for party in deal.parties.filter(at_fault=True).order_by("side"))
    return Effect(
        Text(_("Damages in repo %(deal)s"), deal=deal.number),
        [(_("Member"), debtors), (_("Amount"), Tenge(amount)), (_("Basis"), basis)],
    )


def _describe_expulsion(deal: Deal, member: Member, kind: str, decision: Decision, complaint: str) -> Effect:
    return Effect(
        Text(_("Expel %(member)s"), member=member.code),
        [(_("Deal"), deal.number), (_("Ground"), Sanction.Kind(kind).label), (_("Basis"), complaint or None)],
    )


CHANGE_ACCOUNT = Act(
    "depository_account", _("Depository account"), _KEEPERS, _change_account, _describe_account
)
SET_CONFIRMERS = Act("confirmers", _("Controller"), _KEEPERS, _set_confirmers, _describe_confirmers)
AWARD_DAMAGES = Act(
    "repo_damages", _("Record damages"), [Role.CLEARING], claims.award_damages, _describe_damages
)
EXPEL = Act(
    "repo_expulsion", _("Record the Council's sanction"), _KEEPERS, sanctions.impose, _describe_expulsion
)
