"""One member of staff checks bank details, and another approves them."""

from typing import TypedDict

from django.utils.translation import gettext_lazy as _

from core.roles import Role
from core.rules.text import Text
from members.approvals import services
from members.approvals.kinds import Effect, Kind
from members.approvals.models import Approval
from members.banking import accounts
from members.banking.models import BankAccount
from members.models import User


class _Terms(TypedDict):
    account: int


def propose(account: BankAccount, user: User, how_checked: str, *, key: str = "") -> Approval:
    return services.prepare(BANK_DETAILS, user, {"account": account.pk}, how_checked, key=key)


def pending_for(account: BankAccount) -> Approval | None:
    return services.pending().filter(kind=BANK_DETAILS.code, terms__account=account.pk).first()


def _account(terms: _Terms) -> BankAccount:
    return BankAccount.objects.get(pk=terms["account"])


def _describe(terms: _Terms) -> Effect:
    account = _account(terms)
    accounts.check_verifiable(account)
    replaced = [(_("Replaces"), old.label) for old in accounts.replaced_by(account)]
    title = Text(_("Bank details %(number)s of %(firm)s"), number=account.number, firm=account.firm_name)
    return Effect(title, [*account.particulars(), *replaced])


def _apply(approval: Approval) -> None:
    accounts.verify(_account(approval.terms))


BANK_DETAILS = Kind("bank_details", _("Bank details"), [Role.MEMBERSHIP, Role.CLEARING], _describe, _apply)
