"""The Board suspends members and trading; the Council ends a series."""

from typing import Any

from django.contrib import admin
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.defaults import halts, suspensions
from clearing.defaults.admin import forms
from clearing.defaults.approvals import ROLES
from clearing.defaults.models import EarlyEnd, TradingHalt
from core import clock
from core.admin import ReadOnlyAdmin, StaffPage, column, service_action, staff_page
from core.models import Decision
from core.roles import WORKING_STAFF, has_role
from core.rules.text import Text
from core.web import Block, Column, Link, ServiceFormPage, Table
from members import invoices
from members.models import Member


@admin.register(TradingHalt)
class TradingHaltAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    list_filter = ["series", "starts_at"]
    list_display = fields = readonly_fields = ["scope", "starts_at", "ends_at", "reason", "decision"]
    list_select_related = ["series", "decision"]
    scope = column(_("Series"), lambda halt: halt.series.code if halt.series else _("All series"))

    @service_action(
        _("Suspend trading"),
        form=forms.HaltForm,
        row=False,
        danger=True,
        intro=_("New orders are refused. Sessions, margin calls and their deadlines go on."),
    )
    def suspend(self, request: Any, **entries: Any) -> TradingHalt:
        return halts.suspend_trading(**entries)

    @service_action(
        _("Resume trading"),
        form=forms.BoardForm,
        available=lambda halt: halt.ends_at is None or halt.ends_at > clock.now(),
    )
    def resume(self, request: Any, obj: TradingHalt, decision: Decision) -> TradingHalt:
        return halts.resume_trading(obj, decision)


@admin.register(EarlyEnd)
class EarlyEndAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    search_fields = ["series__code"]
    list_display = fields = ["series", "day", "planned_date", "decision"]
    list_select_related = ["series", "decision"]

    @service_action(
        _("End a series early"),
        form=forms.EarlyEndForm,
        row=False,
        danger=True,
        review=lambda _row, series, day, decision: [
            (_("Series"), series.code),
            (_("Former execution date"), series.execution_date, "date"),
            (_("Final session"), day, "date"),
        ],
    )
    def end(self, request: Any, **entries: Any) -> EarlyEnd:
        return halts.end_series(**entries)


def _overdue(member: Member) -> Any:
    return sum(invoice.outstanding for invoice in invoices.overdue(member))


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
        waiting = [
            Column(_("Member"), "code"),
            Column(_("Overdue"), _overdue, "money"),
        ]
        if has_role(self.request.user, *SuspendMember.roles):
            waiting.append(Column(_("Decision"), _suspend_link))
        suspended = [
            Column(_("Member"), "member.code"),
            Column(_("Overdue"), lambda row: _overdue(row.member), "money"),
            Column(_("From"), "starts_on", "date"),
            Column(_("Decision"), lambda row: str(row.decision)),
        ]
        return [
            Table(waiting, suspensions.awaiting_decision(), _("Awaiting the Board"), _("None.")),
            Table(suspended, suspensions.unlifted(), _("Suspended until they pay"), _("None.")),
        ]


@staff_page("overdue-members/<int:pk>/suspend/", "defaults_suspend")
class SuspendMember(StaffPage, ServiceFormPage):
    roles = WORKING_STAFF
    model = Member
    form_class = forms.SuspensionForm
    submit_label = _("Suspend")
    intro = _(
        "If it has not paid when trading opens that day, its futures positions are liquidated (CR 22.7)."
    )
    danger = True
    success_url = reverse_lazy("admin:defaults_overdue")

    def get_title(self) -> Any:
        return Text(_("Suspend %(member)s"), member=self.object.code)

    def get_facts(self) -> list[tuple[Any, ...]]:
        return [(invoice.number, invoice.outstanding, "money") for invoice in invoices.overdue(self.object)]

    def perform(self, form: Any) -> None:
        suspensions.suspend(self.object, **form.cleaned_data)
