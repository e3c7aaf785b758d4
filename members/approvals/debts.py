"""Two people mark a penalty, a fine or a payment taken back as paid, or cancel it.

Fees are left to one person, as only the exchange's own income is at stake.
"""

from decimal import Decimal
from typing import TypedDict

from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Input, Tenge, Text
from members import invoices, ledger
from members.approvals import services
from members.approvals.acts import Act
from members.approvals.kinds import Effect, Kind, Move
from members.approvals.models import Approval
from members.models import Invoice, User


class _Terms(TypedDict):
    invoice: int
    amount: str


def needs_two(invoice: Invoice) -> bool:
    return invoice.kind not in (Invoice.Kind.FUTURES_FEES, Invoice.Kind.REPO_FEES)


def prepare_payment(user: User, invoice: Invoice, amount: Decimal, key: str = "") -> Approval:
    ledger.require_amount(amount)
    terms = {"invoice": invoice.pk, "amount": f"{amount:.2f}"}
    return services.prepare(_PAYMENT, user, terms, invoice.number, key=key)


def _facts(invoice: Invoice) -> list[Input]:
    return [
        (_("Member"), invoice.member.name),
        (_("For"), invoice.description),
        (_("Left to pay"), Tenge(invoice.outstanding)),
    ]


def _describe_payment(terms: _Terms) -> Effect:
    invoice, amount = Invoice.objects.get(pk=terms["invoice"]), Decimal(terms["amount"])
    if amount > invoice.outstanding:
        message = _("Only %(amount)s is outstanding on %(number)s.")
        raise Refusal("invoice_overpaid", message, amount=Tenge(invoice.outstanding), number=invoice.number)
    return Effect(
        Text(_("Payment of invoice %(number)s"), number=invoice.number),
        [*_facts(invoice), (_("At the bank"), _("The books will say that this money has come in."))],
        [Move(ledger.correspondent(), invoice.number, amount)],
    )


def _pay(approval: Approval) -> None:
    invoice, amount = Invoice.objects.get(pk=approval.terms["invoice"]), Decimal(approval.terms["amount"])
    invoices.pay(invoice, amount, f"approval:{approval.pk}", value_at=approval.prepared_at)


def _describe_cancellation(invoice: Invoice, reason: str) -> Effect:
    return Effect(Text(_("Cancel invoice %(number)s"), number=invoice.number), _facts(invoice))


_PAYMENT = Kind("invoice_payment", _("Mark as paid"), [Role.CLEARING], _describe_payment, _pay)
CANCEL_INVOICE = Act(
    "cancel_invoice", _("Cancel the invoice"), [Role.CLEARING], invoices.cancel, _describe_cancellation
)
