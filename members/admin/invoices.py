from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column, service_action
from core.admin.fields import ReasonForMemberForm
from core.roles import Role
from core.web import Block, MoneyField
from core.web.outcomes import form_key
from members import invoices, paid_by_hand
from members.approvals import debts
from members.approvals.proposing import propose, show
from members.models import Invoice
from members.pages.invoices import invoice_state, lines_table
from members.signed_in import SignedInRequest


class InvoicePaymentForm(forms.Form):
    amount = MoneyField(label=_("Amount received"))


def _is_unpaid(invoice: Invoice) -> bool:
    return invoice.state == Invoice.State.UNPAID


def _summary(invoice: Invoice) -> list[tuple[Any, ...]]:
    return [
        (_("Member"), invoice.member.name),
        (_("For"), invoice.description),
        (_("Left to pay"), invoice.outstanding, "money"),
    ]


@admin.register(Invoice)
class InvoiceAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["invoice", "member", "kind", "due_at", "amount", "paid", "standing"]
    list_filter = ["state", "kind", "member"]
    list_select_related = ["member"]
    search_fields = ["member__code", "member__name"]
    fields = ["member", "kind", "description", "amount", "paid", "issued_at", "due_at", "paid_at", "standing"]
    invoice = column(_("Number"), "number", order="pk")
    standing = column(_("State"), invoice_state, "state", order="state")

    def get_blocks(self, request: HttpRequest, obj: Invoice) -> list[Block]:
        return [lines_table(obj)]

    @service_action(
        _("Mark as paid"),
        form=InvoicePaymentForm,
        intro=_(
            "For money that has reached the correspondent account. A smaller amount leaves the rest due."
        ),
        available=_is_unpaid,
        summary=_summary,
        initial=lambda invoice: {"amount": invoice.outstanding},
        icon="paid",
    )
    def pay(self, request: SignedInRequest, obj: Invoice, amount: Decimal) -> Any:
        if debts.needs_two(obj):
            return show(request, debts.prepare_payment(request.user, obj, amount, form_key(request)))
        return paid_by_hand.pay(obj, amount, form_key(request))

    @service_action(
        _("Cancel the invoice"), form=ReasonForMemberForm, available=_is_unpaid, summary=_summary, danger=True
    )
    def cancel(self, request: HttpRequest, obj: Invoice, reason: str) -> Any:
        if debts.needs_two(obj):
            return propose(request, debts.CANCEL_INVOICE, invoice=obj, reason=reason)
        return invoices.cancel(obj, reason)
