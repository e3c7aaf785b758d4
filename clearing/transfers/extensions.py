from decimal import Decimal

from django.db.models import Sum

from clearing import hooks
from clearing.money import hooks as payment_hooks
from clearing.transfers import orders, receipts
from core.rules.money import ZERO
from core.web.panels import member_tally
from members import hooks as member_hooks
from members.models import Member

ACCEPTED = member_tally.add(lambda member: orders.accepted().filter(member=member))
_UNCONFIRMED = member_tally.add(lambda member: receipts.waiting().filter(member=member))

payment_hooks.recorded_by_hand.add(receipts.note_payment)
payment_hooks.payment_returned.add(receipts.follow_return)
member_hooks.invoice_paid_by_hand.add(receipts.note_invoice_payment)


@hooks.reserved_margin.add
def _reserved(member: Member) -> Decimal:
    return sum((order.amount for order in ACCEPTED.found(member) if not order.fund), ZERO)


@hooks.reserved_margins.add
def _all_reserved() -> dict[int, Decimal]:
    return dict(orders.accepted().filter(fund="").order_by().values_list("member").annotate(Sum("amount")))


@hooks.unconfirmed_money.add
def _unconfirmed(member: Member) -> Decimal:
    return sum((receipt.amount for receipt in _UNCONFIRMED.found(member)), ZERO)
