"""Credits from a member's currency-trading accounts (CR 5.12).

Those accounts are kept by the currency market, so staff confirm that the money is there.
"""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.money import payments
from clearing.transfers import receipts
from clearing.transfers.models import CreditOrder
from clearing.transfers.rule_settings import CREDIT_DAYS_BACK
from core import audit, calendar, clock
from core.refusals import Refusal
from core.states import advance
from members import ledger
from members.models import Member, User
from members.paperwork import signing


def prepare(
    member: Member,
    user: User | None,
    *,
    key: str,
    amount: Decimal,
    source: str,
    traded_on: date,
    purpose: str = Payment.Purpose.MARGIN,
    fund: str = "",
) -> CreditOrder:
    ledger.require_amount(amount)
    content = {"amount": amount, "source": source, "traded_on": traded_on, "purpose": purpose, "fund": fund}
    order = CreditOrder(member=member, key=key, **content)
    return signing.prepare(order, user, content, lambda: _check(order))


@transaction.atomic
def sign(order: CreditOrder, user: User | None) -> CreditOrder:
    order = signing.add_signature(order, user)
    _check(order)
    return advance(order, "submit")


@transaction.atomic
def credit(order: CreditOrder) -> CreditOrder:
    """Books the money like any other payment, so it meets calls and repays debts."""
    payment = payments.receive(
        f"credit:{order.number}", order.member, order.amount, order.purpose, fund=order.fund
    )
    order = advance(order, "credit", payment)
    if audit.actor():
        receipts.note(payment.entry, order.member, order.amount, order.number)
    return order


def _check(order: CreditOrder) -> None:
    member = order.member
    if member.status in (Member.Status.APPLICANT, Member.Status.LEFT):
        raise Refusal(
            "not_admitted", _("%(member)s is not admitted to the market."), "CR 3.1", member=member.code
        )
    first = clock.today() - timedelta(days=CREDIT_DAYS_BACK.current())
    if not (first <= order.traded_on <= clock.today() and calendar.is_working_day(order.traded_on)):
        message = _("The currency trades must be of a working day between %(day)s and today.")
        raise Refusal("bad_trading_day", message, "CR 5.12", day=first)
    if order.purpose == Payment.Purpose.MARGIN:
        if order.fund:
            raise Refusal(
                "bad_purpose", _("Name a contract type only for a guarantee contribution."), "CR 5.13"
            )
        return
    funds = ledger.guarantee_accounts(member)
    if not funds or (order.fund and order.fund not in funds):
        raise Refusal("no_guarantee_account", _("You have no such guarantee account."), "CR 5.2")
