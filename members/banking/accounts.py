"""Bank details: handed in by the member, and verified by two members of staff (CR 5.7-5.10)."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import SIGNATORIES, require_role
from core.rules.text import Text
from core.states import advance, lock
from members import ledger
from members.banking.models import BankAccount
from members.banking.rules.details import compact
from members.banking.standing_orders import accounts_in_use
from members.models import Member, User
from members.paperwork import signing

IDENTIFIERS = ("iban", "bik", "bin", "rnn", "kbe")


def prepare(member: Member, user: User | None, *, key: str, **details: str) -> BankAccount:
    """`details` are the fields of appendix 4."""
    details = {name: compact(value) if name in IDENTIFIERS else value for name, value in details.items()}
    account = BankAccount(member=member, key=key, **details)
    return signing.prepare(account, user, details, lambda: _check(account))


@transaction.atomic
def sign(account: BankAccount, user: User | None) -> BankAccount:
    account = signing.add_signature(account, user)
    _check(account)
    if not account.signed_at:
        return account
    account = advance(account, "submit")
    # Everyone at the firm hears of it, as a changed account is how payouts are stolen.
    signing.tell(
        account,
        _("New bank details have been handed in"),
        Text(_("They name %(account)s. If that is wrong, tell the exchange at once."), account=account.label),
    )
    return account


def replaced_by(account: BankAccount) -> list[BankAccount]:
    """A bank's one account gives way to its new one; a non-bank's only to new details of the same IBAN."""
    in_use = accounts_in_use(account.member).exclude(pk=account.pk)
    return list(in_use.filter(iban=account.iban) if account.member.kind == Member.Kind.NON_BANK else in_use)


def check_verifiable(account: BankAccount) -> None:
    """For staff only: the refusal may name another member."""
    if not account.allows("verify"):
        raise Refusal("wrong_state", _("%(number)s is not waiting to be verified."), number=account.number)
    _check(account)
    others = BankAccount.objects.filter(iban=account.iban, state=BankAccount.State.ACTIVE)
    if other := others.exclude(member=account.member).first():
        raise Refusal(
            "iban_taken", _("This IBAN is in use by %(member)s."), "CR 5.7", member=other.member.code
        )


@transaction.atomic
def verify(account: BankAccount) -> BankAccount:
    """Puts the details in use. Staff reach this through `members.approvals`."""
    ledger.lock_books()
    account = lock(account)
    check_verifiable(account)
    for old in replaced_by(account):
        reason = Text(_("Replaced by %(number)s"), number=account.number)
        advance(old, "close", reason, note=reason)
    account = advance(account, "verify")
    body = Text(_("Payouts can now go to %(account)s."), account=account.label)
    signing.tell(account, _("Your bank details are verified"), body)
    return account


@transaction.atomic
def close(account: BankAccount, user: User, reason: str) -> BankAccount:
    """Takes effect at once (CR 5.9): it can stop a payout, but can send none anywhere new."""
    signing.require_own(account, user)
    require_role(user, *SIGNATORIES)
    ledger.lock_books()
    account = advance(account, "close", reason, note=reason)
    body = Text(_("Nothing more will be paid to %(account)s."), account=account.label)
    signing.tell(account, _("A bank account is no longer in use"), body)
    return account


def _check(account: BankAccount) -> None:
    member = account.member
    if member.bin and account.bin != member.bin:
        raise Refusal(
            "foreign_account",
            _("The account must be your own: your BIN is %(bin)s."),
            "CR 5.7",
            bin=member.bin,
        )
    if account.use == BankAccount.Use.CLIENTS and member.kind != Member.Kind.NON_BANK:
        raise Refusal(
            "one_account", _("Only a non-bank can have a payout account for clients' money."), "CR 5.7"
        )
