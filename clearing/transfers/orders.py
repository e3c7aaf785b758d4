"""Transfer orders from draft to acceptance (CR 5.11, 20.2)."""

from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils.translation import gettext_lazy as _

from clearing.transfers.checks import check_order
from clearing.transfers.models import Destination, Payout, TransferOrder
from clearing.transfers.rule_settings import PAID_BY
from core import calendar, clock
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Tenge, Text, Working
from core.states import advance
from members import ledger
from members.banking import standing_orders, window
from members.banking.models import BankAccount
from members.models import Account, Member, User
from members.paperwork import signing


def accepted() -> QuerySet[TransferOrder]:
    return TransferOrder.objects.filter(state=TransferOrder.State.ACCEPTED).order_by("signed_at", "pk")


def reserved(member: Member, fund: str = "") -> Decimal:
    """What accepted orders will take from the margin account or, with a `fund`, from that contribution."""
    return accepted().filter(member=member, fund=fund).aggregate(total=Sum("amount"))["total"] or ZERO


def next_payment_day() -> date:
    """Of an order signed in the open window, or else in the next."""
    return calendar.next_working_day(window.current().day)


def payment_deadline(day: date) -> datetime:
    return clock.at(day, PAID_BY.on(day))


def prepare(
    member: Member,
    user: User | None,
    *,
    key: str,
    amount: Decimal,
    destination: str = Destination.BANK,
    source: str = TransferOrder.Source.MARGIN,
) -> TransferOrder:
    """A draft can be made at any hour, and reserves nothing. It fixes where the money will go."""
    ledger.require_amount(amount)
    order = TransferOrder(member=member, key=key, amount=amount, destination=destination, source=source)

    def complete() -> None:
        check_order(order)
        _add_payouts(order, next_payment_day())

    return signing.prepare(order, user, [amount, destination, source], complete)


def check_draft(order: TransferOrder) -> Working:
    """All that signing checks but the hour. Returns the excess."""
    excess = check_order(order)
    payouts = order.payouts.select_related("account")
    if [(payout.account, payout.amount) for payout in payouts] != _division(order, next_payment_day()):
        message = _(
            "Your bank details or standing order have changed since this was prepared. Prepare it anew."
        )
        raise Refusal("destination_changed", message, "CR 5.9")
    return excess


@transaction.atomic
def sign(order: TransferOrder, user: User | None) -> TransferOrder:
    """Hands the order in. The books' lock keeps two orders from spending the same excess."""
    order = signing.add_signature(order, user)
    window.require_open()
    excess, pay_on = check_draft(order), next_payment_day()
    order = advance(order, "accept", pay_on, excess)
    signing.tell(
        order,
        Text(
            _("Transfer %(number)s of %(amount)s is accepted"),
            number=order.number,
            amount=Tenge(order.amount),
        ),
        Text(_("It will be checked again, and paid by %(due)s."), due=payment_deadline(pay_on)),
    )
    return order


@transaction.atomic
def order_refund(account: Account, destination: str) -> TransferOrder | None:
    """Orders out what is left on a leaving member's account, unless it is on its way already (FR 33)."""
    ledger.lock_books()
    account = Account.objects.get(pk=account.pk)
    assert account.member is not None
    amount = account.balance - reserved(account.member, account.fund)
    if amount <= 0:
        return None
    order = TransferOrder(
        member=account.member,
        key=f"refund:{uuid4().hex}",
        amount=amount,
        source=account.kind,
        fund=account.fund,
        destination=destination,
        is_refund=True,
    )
    pay_on = calendar.next_working_day(clock.today())
    order = signing.prepare(order, None, amount, lambda: _add_payouts(order, pay_on))
    return advance(signing.add_signature(order, None), "accept", pay_on, None)


def _division(order: TransferOrder, pay_on: date) -> list[tuple[BankAccount | None, Decimal]]:
    if order.destination != Destination.BANK:
        return [(None, order.amount)]
    return [*standing_orders.divide(order.member, order.amount, pay_on)]


def _add_payouts(order: TransferOrder, pay_on: date) -> None:
    Payout.objects.bulk_create(
        Payout(order=order, line=line, account=account, amount=amount)
        for line, (account, amount) in enumerate(_division(order, pay_on), 1)
    )
