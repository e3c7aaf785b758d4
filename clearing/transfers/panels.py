from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.transfers.models import CreditOrder, PaymentFile, TransferOrder
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Duty, Need, member_duties, needs_a_person
from members.banking import window
from members.models import Member
from members.paperwork.pages import drafts_to_sign
from members.paperwork.staff import waiting

member_menu.add(_("Transfers"), "transfers:orders", MemberGroup.MONEY, icon="payments", order=25)
member_menu.add(
    _("Credit orders"), "transfers:credits", MemberGroup.MONEY, icon="currency_exchange", order=26
)
for order, (label, model, icon) in enumerate(
    [
        (_("Transfers"), "transferorder", "payments"),
        (_("Payment files"), "paymentfile", "upload_file"),
        (_("Credit orders"), "creditorder", "currency_exchange"),
    ],
    25,
):
    staff_menu.add(label, f"admin:transfers_{model}_changelist", StaffGroup.MONEY, icon=icon, order=order)


@member_duties.add
def orders_to_sign(member: Member) -> list[Duty]:
    transfers = drafts_to_sign(TransferOrder, member, due=window.current().closes_at)
    return [*transfers, *drafts_to_sign(CreditOrder, member)]


@needs_a_person.add
def money_to_move(request: HttpRequest) -> list[Need]:
    return [
        waiting(_("Payment files to send to the bank"), PaymentFile, PaymentFile.State.READY, urgent=True),
        waiting(_("Credit orders to confirm"), CreditOrder, urgent=True),
    ]
