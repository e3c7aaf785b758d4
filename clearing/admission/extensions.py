from clearing import hooks
from clearing.admission import first_payments
from clearing.models import Payment
from members.approvals.hooks import posted_by_hand
from members.models import Member


@hooks.payment_received.add
def after_payment(payment: Payment) -> None:
    first_payments.review(payment.member)


@posted_by_hand.add
def after_manual_posting(members: list[Member]) -> None:
    for member in members:
        first_payments.review(member)
