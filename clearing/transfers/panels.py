from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.transfers import orders, receipts
from clearing.transfers.extensions import ACCEPTED
from clearing.transfers.models import CreditOrder, PaymentFile, Receipt, TransferOrder
from clearing.transfers.rule_settings import PURPOSE_CODE
from core.admin import admin_url, list_url
from core.web import Column, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    member_duties,
    member_flows,
    needs_a_person,
    staff_panels,
    staff_tally,
)
from members.banking import window
from members.models import Member
from members.paperwork.admin import queue
from members.paperwork.documents import title_of
from members.paperwork.pages import drafts_to_sign

member_menu.add(_("Transfers"), "transfers:orders", MemberGroup.MONEY, icon="payments", order=25)
member_menu.add(
    _("Credit orders"), "transfers:credits", MemberGroup.MONEY, icon="currency_exchange", order=26
)
for order, (label, model, icon) in enumerate(
    [
        (_("Transfers"), "transferorder", "payments"),
        (_("Payment files"), "paymentfile", "upload_file"),
        (_("Credit orders"), "creditorder", "currency_exchange"),
        (_("Money recorded by hand"), "receipt", "edit"),
    ],
    25,
):
    staff_menu.add(label, f"admin:transfers_{model}_changelist", StaffGroup.MONEY, icon=icon, order=order)


_READY = PaymentFile.objects.filter(state=PaymentFile.State.READY)
_TO_RELEASE = staff_tally.add(lambda request: _READY.filter(released_at=None))
_TO_SEND = staff_tally.add(lambda request: _READY.exclude(released_at=None))
_UNCONFIRMED = staff_tally.add(lambda request: receipts.waiting())
_CREDITS = queue(CreditOrder)


@member_flows.add
def _accepted_transfers(member: Member) -> list[Duty]:
    return [
        Duty(
            title_of(order), order.amount, orders.payment_deadline(order.pay_on), order.url(), flow="receive"
        )
        for order in ACCEPTED.found(member)
        if order.pay_on and (order.is_refund or member.status == Member.Status.ACTIVE)
    ]


@member_duties.add
def orders_to_sign(member: Member) -> list[Duty]:
    transfers = drafts_to_sign(TransferOrder, member, due=window.current().closes_at)
    return [*transfers, *drafts_to_sign(CreditOrder, member)]


@needs_a_person.add
def money_to_move(request: HttpRequest) -> list[Need]:
    files, by_hand = (
        list_url(PaymentFile, state__exact="ready"),
        list_url(Receipt, state__exact="unconfirmed"),
    )
    return [
        Need(_("Payment files to release"), _TO_RELEASE.count(request), files, True),
        Need(_("Payment files to send to the bank"), _TO_SEND.count(request), files, True),
        _CREDITS(request, _("Credit orders to confirm"), urgent=True),
        Need(_("Money recorded by hand, not yet confirmed"), _UNCONFIRMED.count(request), by_hand),
        Need(
            _("The payment purpose code (KNP) is not set"),
            int(not PURPOSE_CODE.current()),
            reverse("admin:settings"),
        ),
    ]


@staff_panels.add(order=15)
def unconfirmed_money(request: HttpRequest) -> Table | None:
    """The largest first."""
    rows = list(_UNCONFIRMED.rows(request).select_related("member").order_by("-amount")[:10])
    columns = [
        Column(_("Member"), "member.code", link=admin_url),
        Column(_("Amount"), "amount", "money"),
        Column(_("Recorded by"), "recorded_by"),
        Column(_("Recorded"), "recorded_at", "moment"),
    ]
    title, more = (
        _("Money recorded by hand, not yet confirmed"),
        list_url(Receipt, state__exact="unconfirmed"),
    )
    return Table(columns, rows, title=title, more=more) if rows else None
