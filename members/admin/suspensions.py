from collections import defaultdict
from decimal import Decimal

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import ReadOnlyAdmin, StaffPage, service_action, staff_page
from core.admin.fields import BoardForm, ReasonForMemberForm
from core.models import Decision
from core.roles import WORKING_STAFF, Role, has_role
from core.rules.text import Text, Words
from core.web import Block, Button, Column, FactRow, Link, ServiceFormPage, Table
from members import invoices
from members.approvals.firms import SUSPEND_FOR_ARREARS
from members.approvals.proposing import propose
from members.models import Member, Suspension
from members.suspensions import arrears, requirements


class BoardReasonForm(ReasonForMemberForm, BoardForm):
    pass


class SuspendForm(BoardReasonForm):
    member = forms.ModelChoiceField(Member.objects.all(), label=_("Member"))
    starts_on = forms.DateField(label=_("Valid from"))
    field_order = ["member", "starts_on"]


class SuspensionForm(BoardForm):
    starts_on = forms.DateField(label=_("From"), initial=arrears.earliest_start)


@admin.register(Suspension)
class SuspensionAdmin(ReadOnlyAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = fields = ["member", "ground", "starts_on", "lifted_on", "decision"]
    list_filter = ["ground"]
    list_select_related = ["member", "decision"]
    search_fields = ["member__code", "member__name"]

    def get_buttons(self, request: HttpRequest, obj: Suspension | None) -> list[Button]:
        suspend = Button(_("Suspend"), reverse("admin:suspend_member"), roles=self.write_roles)
        return super().get_buttons(request, obj) if obj else [suspend]

    @service_action(_("Lift the suspension"), form=BoardReasonForm, available=requirements.can_be_lifted)
    def lift(self, request: HttpRequest, obj: Suspension, decision: Decision, reason: str) -> None:
        requirements.lift(obj, decision, reason)


@staff_page("suspend/", "suspend_member")
class SuspendPage(StaffPage, ServiceFormPage):
    roles = [Role.MEMBERSHIP]
    title = submit_label = _("Suspend")
    intro = _("For a member that no longer meets the requirements (CR 3.2). Its positions are still cleared.")
    form_class = SuspendForm
    success_url = reverse_lazy("admin:members_suspension_changelist")
    danger = True

    def get_initial(self) -> dict[str, object]:
        return {"member": self.request.GET.get("member"), "starts_on": clock.today()}

    def perform(self, form: SuspendForm) -> Suspension:
        return requirements.suspend(**form.cleaned_data)


def _overdue_by_member() -> dict[int, Decimal]:
    overdue: dict[int, Decimal] = defaultdict(Decimal)
    for invoice in invoices.overdue():
        overdue[invoice.member_id] += invoice.outstanding
    return overdue


def _suspend_link(member: Member) -> Link:
    return Link(_("Suspend"), reverse("admin:defaults_suspend", args=[member.pk]))


@staff_page("overdue-members/", "defaults_overdue")
class OverdueMembers(StaffPage):
    title = _("Overdue members")
    intro = _(
        "The Board suspends a member from all markets until its overdue fees and penalties are paid (CR "
        "27.3)."
    )

    def get_blocks(self) -> list[Block]:
        overdue = _overdue_by_member()
        waiting = [
            Column(_("Member"), "code"),
            Column(_("Overdue"), lambda member: overdue[member.pk], "money"),
        ]
        if has_role(self.request.user, *SuspendMember.roles):
            waiting.append(Column(_("Decision"), _suspend_link))
        suspended = [
            Column(_("Member"), "member.code"),
            Column(_("Overdue"), lambda row: overdue[row.member_id], "money"),
            Column(_("From"), "starts_on", "date"),
            Column(_("Decision"), "decision"),
        ]
        return [
            Table(waiting, arrears.awaiting_decision(), _("Awaiting the Board"), _("None.")),
            Table(suspended, arrears.unlifted(), _("Suspended until they pay"), _("None.")),
        ]


@staff_page("overdue-members/<int:pk>/suspend/", "defaults_suspend")
class SuspendMember(StaffPage, ServiceFormPage):
    roles = WORKING_STAFF
    model = Member
    form_class = SuspensionForm
    submit_label = _("Suspend")
    intro = _(
        "If it has not paid when trading opens that day, its futures positions are liquidated (CR 22.7)."
    )
    danger = True
    success_url = reverse_lazy("admin:defaults_overdue")

    def get_title(self) -> Words:
        return Text(_("Suspend %(member)s"), member=self.object.code)

    def get_facts(self) -> list[FactRow]:
        return [(invoice.number, invoice.outstanding, "money") for invoice in invoices.overdue(self.object)]

    def perform(self, form: SuspensionForm) -> object:
        return propose(self.request, SUSPEND_FOR_ARREARS, member=self.object, **form.cleaned_data)
