"""The queue of approvals, and the pages that prepare this app's own kinds."""

from decimal import Decimal
from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import ReadOnlyAdmin, StaffPage, column, service_action, staff_page
from core.admin.fields import ReasonForm
from core.dated_settings import SETTINGS
from core.refusals import Refusal
from core.roles import WORKING_STAFF
from core.web import Block, Button, Column, FactRow, Facts, Note, ServiceFormPage, Table
from core.web.outcomes import form_key
from members.announcements import publishing
from members.approvals import postings, services, setting_changes
from members.approvals.forms import PostingForm, SettingForm
from members.approvals.kinds import KINDS
from members.approvals.models import Approval
from members.approvals.wording import once_live
from members.signed_in import SignedInRequest

MOVE_COLUMNS = [
    Column(_("From account"), 0),
    Column(_("To account"), 1),
    Column(_("Amount"), lambda move: Decimal(move[2]), "money"),
]


def _total(approval: Approval) -> Decimal | None:
    moves = approval.effect["moves"]
    return sum((Decimal(move[2]) for move in moves), Decimal()) if moves else None


def _facts(approval: Approval) -> list[FactRow]:
    return [
        (_("What"), approval.effect["title"]),
        *map(tuple, approval.effect["facts"]),
        (_("Reason"), approval.reason),
        (_("Prepared by"), approval.prepared_by.username),
    ]


def _money(approval: Approval) -> Block:
    if not approval.effect["moves"]:
        return Note(_("This moves no money by itself."))
    title = _("Money moved") if approval.state == Approval.State.APPROVED else _("Money that approval moves")
    return Table(MOVE_COLUMNS, approval.effect["moves"], title, totals=[_("Total"), None, _total(approval)])


def _consequences(approval: Approval) -> list[Block]:
    forecast = KINDS[approval.kind].forecast(approval.terms) if _is_pending(approval) else ()
    return [_money(approval), *forecast]


def _is_pending(approval: Approval) -> bool:
    return approval.state == Approval.State.PENDING


@admin.register(Approval)
class ApprovalAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["id", "what", "money", "prepared_by", "prepared_at", "state"]
    list_display_links = ["id", "what"]
    list_filter = ["state"]
    list_select_related = ["prepared_by"]
    search_fields = ["reason", "prepared_by__username"]
    fields = readonly_fields = ["standing", "prepared_at", "decided_by", "decided_at"]
    what = column(_("What"), "effect.title")
    money = column(_("Amount"), _total, "money")
    standing = column(_("State"), "state", "state")

    def get_blocks(self, request: HttpRequest, obj: Approval) -> list[Block]:
        blocks = [Facts(_facts(obj), KINDS[obj.kind].label), *_consequences(obj)]
        try:
            if _is_pending(obj) and not KINDS[obj.kind].describing_takes_locks:
                services.require_unchanged(obj)
        except Refusal as refusal:
            blocks.insert(0, Note(str(refusal), "bad"))
        return blocks

    def get_buttons(self, request: HttpRequest, obj: Approval | None) -> list[Button]:
        buttons = super().get_buttons(request, obj)
        if obj is None:
            return [*buttons, Button(_("Rule settings"), reverse("admin:settings"))]
        if obj.prepared_by_id == request.user.pk:
            offered = ["withdraw"]
        else:
            offered = ["approve", "reject"] if services.waiting_for(request.user).contains(obj) else []
        urls = [reverse(f"admin:{self.url_name(name)}", args=[obj.pk]) for name in offered]
        return [button for button in buttons if button.url in urls]

    @service_action(
        _("Approve"), available=_is_pending, summary=lambda obj: [*_facts(obj), *_consequences(obj)]
    )
    def approve(self, request: SignedInRequest, obj: Approval) -> None:
        services.approve(obj, request.user)

    @service_action(_("Reject"), form=ReasonForm, available=_is_pending, summary=_facts, danger=True)
    def reject(self, request: SignedInRequest, obj: Approval, reason: str) -> None:
        services.reject(obj, request.user, reason)

    @service_action(_("Withdraw"), available=_is_pending, summary=_facts, danger=True)
    def withdraw(self, request: SignedInRequest, obj: Approval) -> None:
        services.withdraw(obj, request.user)

    @service_action(
        _("Prepare a manual posting"),
        form=PostingForm,
        row=False,
        roles=postings.MANUAL_POSTING.roles,
        intro=once_live(_("No money moves until a colleague approves it.")),
    )
    def prepare_posting(self, request: SignedInRequest, **entries: Any) -> Approval:
        return postings.prepare(request.user, key=form_key(request), **entries)


@staff_page("settings/<str:key>/change/", "approvals_change_setting")
class ChangeSettingPage(StaffPage, ServiceFormPage):
    roles = setting_changes.SETTING_CHANGE.roles
    title = submit_label = _("Propose a change")
    intro = once_live(_("Nothing changes until a colleague approves it."))
    form_class = SettingForm

    def get_object(self) -> Any:
        if self.kwargs["key"] not in SETTINGS:
            raise Http404
        return SETTINGS[self.kwargs["key"]]

    def get_initial(self) -> dict[str, object]:
        notice = setting_changes.notice_needed(self.object)
        first_day = publishing.earliest_day(notice) if notice else clock.today()
        return {"value": str(self.object.current()), "valid_from": first_day}

    def get_form_kwargs(self) -> dict[str, object]:
        return {"notice": setting_changes.notice_needed(self.object)}

    def get_facts(self) -> list[FactRow]:
        setting = self.object
        return [
            (_("Setting"), setting.label),
            (_("Value now"), setting.current()),
            (_("Clause"), setting.clause),
        ]

    def get_success_url(self, result: Any) -> str:
        return result.get_absolute_url() if result else reverse("admin:setting", args=[self.object.key])

    def perform(self, form: SettingForm) -> Approval:
        user: Any = self.request.user
        return setting_changes.prepare(user, self.object, key=self.key, **form.cleaned_data)
