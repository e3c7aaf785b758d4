"""Where a member's payouts go (CR 5.7, 5.11, appendix 6)."""

from collections.abc import Sequence
from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock
from core.refusals import Refusal
from core.rules.money import split
from core.states import advance
from members import ledger
from members.banking import window
from members.banking.models import BankAccount, Share, StandingOrder
from members.banking.rule_settings import STANDING_ORDER_AHEAD
from members.models import Member, User
from members.paperwork import signing

Shares = Sequence[tuple[BankAccount, Decimal | None]]


def accounts_in_use(member: Member) -> QuerySet[BankAccount]:
    return BankAccount.objects.filter(member=member, state=BankAccount.State.ACTIVE).order_by("iban")


def find_account(member: Member, iban: str) -> BankAccount:
    found = accounts_in_use(member).filter(iban=iban).first()
    if found is None:
        raise Refusal("bad_accounts", _("%(iban)s is not one of your accounts in use."), "CR 5.7", iban=iban)
    return found


def in_force(member: Member, day: date) -> StandingOrder | None:
    """Of those that have started by `day`, the one handed in last."""
    started = StandingOrder.objects.filter(
        member=member, state=StandingOrder.State.ACCEPTED, valid_from__lte=day
    )
    return started.order_by("-signed_at", "-pk").first()


def divide(member: Member, amount: Decimal, day: date) -> list[tuple[BankAccount, Decimal]]:
    """What each account gets of a payout made on `day`: pro rata to the standing order's amounts."""
    accounts = {account.iban: account for account in accounts_in_use(member)}
    if not accounts:
        raise Refusal("no_bank_details", _("The exchange has no verified bank details to pay to."), "CR 5.8")
    if len(accounts) == 1:
        return [(account, amount) for account in accounts.values()]
    order = in_force(member, day)
    if order is None:
        message = _(
            "With several bank accounts, a standing order must say how payouts of %(day)s are divided."
        )
        raise Refusal("no_standing_order", message, "CR 5.11", day=day)
    weights = {share.account.iban: share.amount or 1 for share in order.shares.select_related("account")}
    if closed := sorted(weights.keys() - accounts.keys()):
        message = _("Standing order %(number)s names %(iban)s, which is no longer in use. Hand in a new one.")
        raise Refusal("stale_standing_order", message, "CR 5.11", number=order.number, iban=closed[0])
    return [(accounts[iban], part) for iban, part in split(amount, weights).items() if part]


def prepare(
    member: Member, user: User | None, *, key: str, valid_from: date, shares: Shares
) -> StandingOrder:
    order = StandingOrder(member=member, key=key, valid_from=valid_from)

    def complete() -> None:
        _check(order, shares)
        Share.objects.bulk_create(
            Share(order=order, account=account, amount=amount) for account, amount in shares
        )

    return signing.prepare(order, user, [valid_from, shares], complete)


@transaction.atomic
def sign(order: StandingOrder, user: User | None) -> StandingOrder:
    order = signing.add_signature(order, user)
    window.require_open()
    _check(order, [(share.account, share.amount) for share in order.shares.all()])
    return advance(order, "accept")


def _check(order: StandingOrder, shares: Shares) -> None:
    if order.member.kind != Member.Kind.NON_BANK:
        raise Refusal("one_account", _("A bank has one payout account, and no standing order."), "CR 5.7")
    last = clock.today() + timedelta(days=STANDING_ORDER_AHEAD.current())
    if not clock.today() <= order.valid_from <= last:
        raise Refusal(
            "bad_start", _("A standing order starts between today and %(day)s."), "CR 5.11", day=last
        )
    named = {account.pk for account, _amount in shares}
    if not shares or accounts_in_use(order.member).filter(pk__in=named).count() != len(shares):
        raise Refusal("bad_accounts", _("Name one or more of your accounts in use, each once."), "CR 5.7")
    for _account, amount in shares:
        if amount is not None:
            ledger.require_amount(amount)
        elif len(shares) > 1:
            raise Refusal("amount_needed", _("With several accounts, each needs an amount."), "CR 5.11")
