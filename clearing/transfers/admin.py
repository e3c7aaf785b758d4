from typing import Any, cast

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.models import Payment
from clearing.transfers import credits, file_contents, paying, payment_files, receipts, releases
from clearing.transfers.forms import ReleaseForm, RemakeForm, ReturnForm
from clearing.transfers.models import CreditOrder, Destination, PaymentFile, Payout, Receipt, TransferOrder
from core.admin import ReadOnlyAdmin, StaffPage, admin_url, column, service_action, staff_page
from core.files.words import amount_in_words
from core.roles import Role
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, Button, Column, DetailPage, Note, Stat, Stats, Table
from members.models import User
from members.paperwork.admin import RefusableAdmin, summary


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


def _total(file: PaymentFile) -> Any:
    return sum((item.amount for item in file_contents.of(file).items), ZERO)


def _payouts_table(file: PaymentFile) -> Table:
    """As the file has them, whatever has changed since."""
    items = file_contents.of(file).items
    numbers = [int(item.reference.split("-")[1]) for item in items]
    payouts = {
        each.reference: each for each in Payout.objects.filter(order__in=numbers).select_related("order")
    }
    columns = [
        Column(_("Reference"), "reference", link=lambda item: admin_url(payouts[item.reference].order)),
        Column(_("Beneficiary"), "payee.name"),
        Column(_("Pay to"), lambda item: item.market or f"{item.payee.iban}, {item.payee.bank_name}"),
        Column(_("Amount"), "amount", "money"),
        Column(_("Came back"), lambda item: payouts[item.reference].returned_at, "moment"),
    ]
    return Table(columns, items, totals=[_("Total"), None, None, _total(file), None])


def _cover(file: PaymentFile) -> list[Block]:
    cover = releases.cover(file)
    if cover.left is None:
        return [
            Note(
                _("No statement with a balance is loaded, so it is not known whether the file is covered."),
                "warn",
            )
        ]
    tone: Any = "bad" if cover.is_short else "good"
    verdict = (
        _("The bank's balance does not cover this file.")
        if cover.is_short
        else _("The bank's balance covers this file.")
    )
    stats = [
        Stat(_("The bank's closing balance"), cover.balance, "money", note=cover.day),
        Stat(_("This file"), cover.needed, "money"),
        Stat(_("Left at the bank"), cover.left, "money", tone=tone, working=cover.working),
    ]
    return [Note(verdict, tone), Stats(stats)]


def _before_sending(file: PaymentFile) -> list[Block]:
    notes: list[Block] = []
    if file.replaces and file.replaces.downloaded_at:
        words = _(
            "This replaces %(file)s, which had been downloaded. Make sure that the bank does not have it."
        )
        notes.append(Note(Text(words, file=file.replaces.number), "bad"))
    if file.awaits_release and (first := file.releases.first()):
        words = _("%(name)s has released it, but also enters money, so one more person must.")
        notes.append(Note(Text(words, name=first.name), "info"))
    return [*notes, *_cover(file), _payouts_table(file), *_recorded_lately(file)]


def _recorded_lately(file: PaymentFile) -> list[Block]:
    columns = [
        Column(_("Member"), "member.code", link=admin_url),
        Column(_("Amount"), "amount", "money"),
        Column(_("Recorded by"), "recorded_by"),
        Column(_("Confirmed by"), "confirmed_by"),
    ]
    rows = list(releases.recorded_lately(file)[:10])
    title = _("The largest sums recorded by hand for these members lately")
    return [Table(columns, rows, title=title)] if rows else []


def _is_ready(file: PaymentFile) -> bool:
    return bool(file.state == PaymentFile.State.READY)


@admin.register(PaymentFile)
class PaymentFileAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["file_number", "day", "payments", "total", "released_at", "state"]
    list_filter = ["state", "day"]
    fields = readonly_fields = ["day", "made_at", "purpose_code", "released_at", "sent_at", "current_state"]
    file_number = column(_("Number"), "number", order="pk")
    payments = column(_("Payments"), lambda file: len(file.contents["items"]), "number")
    total = column(_("Total"), _total, "money")
    purpose_code = column(_("KNP"), "contents.purpose_code")
    current_state = column(_("State"), "state", "state")

    def get_blocks(self, request: HttpRequest, obj: PaymentFile) -> list[Block]:
        return _before_sending(obj) if _is_ready(obj) else [_payouts_table(obj)]

    def get_buttons(self, request: HttpRequest, obj: PaymentFile | None) -> list[Button]:
        if obj is None:
            return []
        formats = (
            payment_files.BANK_FORMATS if file_contents.of(obj).for_bank else {}
        ) | payment_files.TABLE_FORMATS
        downloads = [
            Button(label, reverse("admin:payment_file", args=[obj.pk], query={"as": name}), "download")
            for name, label in formats.items()
            if not obj.awaits_release and obj.state != PaymentFile.State.REPLACED
        ]
        return [*downloads, *super().get_buttons(request, obj)]

    @service_action(
        _("Release the file"),
        form=ReleaseForm,
        available=lambda file: file.awaits_release,
        summary=_before_sending,
        intro=_("Check the balance in the bank's own system too: a loaded statement is one person's word."),
    )
    def release(self, request: HttpRequest, obj: PaymentFile, reason: str) -> None:
        releases.release(obj, cast(User, request.user), reason)

    @service_action(
        _("Mark as sent"),
        available=_is_ready,
        summary=_before_sending,
        intro=_("Do this once the bank, and the currency market where it is named, have taken the payments."),
    )
    def mark_sent(self, request: HttpRequest, obj: PaymentFile) -> None:
        paying.mark_sent(obj)

    @service_action(
        _("Make the file anew"),
        form=RemakeForm,
        form_kwargs=lambda file: {"file": file},
        available=_is_ready,
        summary=lambda file: [_payouts_table(file)],
        danger=True,
        intro=_("Only if the bank does not have this file. The new one needs its own release."),
    )
    def make_anew(
        self, request: HttpRequest, obj: PaymentFile, reason: str, without: Any
    ) -> PaymentFile | None:
        return paying.make_anew(obj, reason, without=list(without))


def _receipt_facts(receipt: Receipt) -> list[tuple[Any, ...]]:
    return [
        (_("Member"), f"{receipt.member.code} · {receipt.member.name}"),
        (_("Amount"), receipt.amount, "money"),
        (_("Amount in words"), amount_in_words(receipt.amount)),
        (_("Reached the bank"), receipt.entry.value_at),
        (_("Reference"), receipt.reference),
        (_("Recorded by"), receipt.recorded_by),
    ]


def _is_unconfirmed(receipt: Receipt) -> bool:
    return bool(receipt.state == Receipt.State.UNCONFIRMED)


@admin.register(Receipt)
class ReceiptAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["receipt_number", "member", "amount", "reference", "recorded_by", "recorded_at", "state"]
    list_filter = ["state", "member"]
    list_select_related = ["member"]
    search_fields = ["member__code", "reference"]
    fields = [*list_display[1:], "confirmed_by", "entry"]
    receipt_number = column(_("Number"), str, order="pk")

    def get_buttons(self, request: HttpRequest, obj: Receipt | None) -> list[Button]:
        """If the money never came, the payment is taken back on its own page."""
        payments = Payment.objects.filter(entry=obj.entry_id) if obj else []
        links = [Button(_("Open the payment"), admin_url(payment)) for payment in payments]
        return [*super().get_buttons(request, obj), *links]

    @service_action(
        _("Confirm"),
        available=_is_unconfirmed,
        summary=_receipt_facts,
        intro=_(
            "Do this only if you have seen the money at the bank yourself. The member can then take it out."
        ),
    )
    def confirm(self, request: HttpRequest, obj: Receipt) -> None:
        receipts.confirm(obj, cast(User, request.user))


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
