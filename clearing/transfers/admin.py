from typing import Any

from django.contrib import admin
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.transfers import credits, paying, payment_files
from clearing.transfers.forms import ReturnForm
from clearing.transfers.models import CreditOrder, Destination, PaymentFile, Payout, TransferOrder
from core.admin import ReadOnlyAdmin, StaffPage, admin_url, column, service_action, staff_page
from core.roles import Role
from core.rules.money import ZERO
from core.web import Block, Button, Column, DetailPage, Table
from members.paperwork.staff import RefusableAdmin, summary


@admin.register(TransferOrder)
class TransferOrderAdmin(RefusableAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["request_number", "member", "amount", "paid_to", "signed_at", "pay_on", "state"]
    list_filter = ["state", "destination", "is_refund"]
    paid_to = column(_("Pay to"), lambda order: _place_of(order), order="destination")

    @service_action(
        _("Record a payment that came back"),
        form=ReturnForm,
        form_kwargs=lambda order: {"order": order},
        available=lambda order: order.allows("come_back") and order.payouts.filter(returned_at=None).exists(),
        summary=summary,
        review=lambda order, payout, reason: [
            (_("Goes back to"), order.source_label),
            (_("Amount"), payout.amount, "money"),
        ],
    )
    def record_return(self, request: HttpRequest, obj: TransferOrder, payout: Payout, reason: str) -> None:
        paying.record_return(payout, reason)


def _place_of(order: TransferOrder) -> Any:
    destination = Destination(order.destination)
    return _("Bank account") if destination == Destination.BANK else destination.name


def _payouts_table(file: PaymentFile) -> Table:
    rows = payment_files.payouts_of(file)
    columns = [
        Column(_("Reference"), "reference", link=lambda payout: admin_url(payout.order)),
        Column(_("Beneficiary"), "order.member.name"),
        Column(
            _("Pay to"), lambda payout: payout.account.label if payout.account else _place_of(payout.order)
        ),
        Column(_("Amount"), "amount", "money"),
        Column(_("Came back"), "returned_at", "moment"),
    ]
    return Table(
        columns, rows, totals=[_("Total"), None, None, sum((row.amount for row in rows), ZERO), None]
    )


@admin.register(PaymentFile)
class PaymentFileAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["file_number", "day", "payments", "total", "state"]
    list_filter = ["state", "day"]
    fields = readonly_fields = ["day", "made_at", "sent_at", "current_state"]
    file_number = column(_("Number"), "number", order="pk")
    payments = column(_("Payments"), "payout_count", "number")
    total = column(_("Total"), "payout_total", "money")
    current_state = column(_("State"), "state", "state")

    def get_queryset(self, request: HttpRequest) -> Any:
        files = super().get_queryset(request)
        return files.annotate(payout_count=Count("payouts"), payout_total=Sum("payouts__amount")).order_by(
            "-pk"
        )

    def get_blocks(self, request: HttpRequest, obj: PaymentFile) -> list[Block]:
        return [_payouts_table(obj)]

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        if obj is None:
            return []
        for_bank = {"xml": "ISO 20022 pain.001"} if obj.payouts.exclude(account=None).exists() else {}
        downloads = [
            Button(label, reverse("admin:payment_file", args=[obj.pk], query={"as": name}), "download")
            for name, label in {**for_bank, "xlsx": "XLSX", "csv": "CSV"}.items()
        ]
        return [*downloads, *super().get_buttons(request, obj)]

    @service_action(
        _("Mark as sent"),
        available=lambda file: file.state == PaymentFile.State.READY,
        summary=lambda file: [_payouts_table(file)],
        intro=_("Do this once the bank, and the currency market where it is named, have taken the payments."),
    )
    def mark_sent(self, request: HttpRequest, obj: PaymentFile) -> None:
        paying.mark_sent(obj)


@staff_page("payment-files/<int:pk>/", "payment_file")
class PaymentFileDownload(StaffPage, DetailPage):
    model = PaymentFile

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return payment_files.response(self.object, request.GET.get("as", "xml"))


@admin.register(CreditOrder)
class CreditOrderAdmin(RefusableAdmin):
    write_roles = [Role.CLEARING]
    list_display = [
        "request_number",
        "member",
        "amount",
        "market",
        "traded_on",
        "purpose",
        "signed_at",
        "state",
    ]
    market = column(_("Currency market"), lambda order: order.source.upper(), order="source")

    @service_action(
        _("Confirm and credit"),
        available=lambda order: order.allows("credit"),
        summary=summary,
        intro=_("Do this once the currency market has taken the money from the member's account."),
    )
    def credit(self, request: HttpRequest, obj: CreditOrder) -> None:
        credits.credit(obj)
