from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web import Block, Column, Table
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import (
    Duty,
    Need,
    holders_of,
    member_duties,
    member_tally,
    needs_a_person,
)
from members.banking import window
from members.banking.models import BankAccount, StandingOrder
from members.banking.standing_orders import accounts_in_use
from members.models import Member
from members.pages.hooks import member_records
from members.paperwork.admin import queue
from members.paperwork.pages import drafts_to_sign
from members.paperwork.signing import PREPARERS

member_menu.add(_("Bank details"), "banking:accounts", MemberGroup.MONEY, icon="account_balance", order=60)
staff_menu.add(
    _("Bank details"), "admin:banking_bankaccount_changelist", StaffGroup.MEMBERS, icon="account_balance"
)
staff_menu.add(
    _("Standing payout orders"),
    "admin:banking_standingorder_changelist",
    StaffGroup.MEMBERS,
    icon="call_split",
    order=55,
)


_KNOWN = member_tally.add(
    lambda member: BankAccount.objects.filter(
        member=member,
        state__in=[BankAccount.State.DRAFT, BankAccount.State.SUBMITTED, BankAccount.State.ACTIVE],
    )
)
_TO_VERIFY = queue(BankAccount)


@member_duties.add
def bank_duties(member: Member) -> list[Duty]:
    duties = [
        *drafts_to_sign(BankAccount, member),
        *drafts_to_sign(StandingOrder, member, detail=window.current().words),
    ]
    if member.status in (Member.Status.ADMITTED, Member.Status.ACTIVE) and not _KNOWN.count(member):
        duties.append(
            Duty(
                _("Hand in bank details"),
                link=reverse("banking:new_account"),
                detail="CR 5.8",
                may=holders_of(*PREPARERS),
            )
        )
    return duties


@needs_a_person.add
def details_to_verify(request: HttpRequest) -> list[Need]:
    return [_TO_VERIFY(request, _("Bank details to verify"))]


@member_records.add
def payout_accounts(member: Member) -> list[Block]:
    columns = [
        Column(_("Account number (IBAN)"), "iban"),
        Column(_("Beneficiary's bank"), "bank_name"),
        Column(_("BIK"), "bik"),
    ]
    rows = accounts_in_use(member)
    return [Table(columns, rows, title=_("Bank accounts"))] if rows else []
