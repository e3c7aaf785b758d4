from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications
from clearing.admission.admin.direct import invitation_url
from clearing.admission.admin.forms import AdmitForm
from clearing.admission.models import Application, ClientRequest
from clearing.admission.pages.blocks import payments_due
from clearing.admission.rule_settings import FIRST_MARGIN
from core.admin import service_action
from core.models import Decision
from core.roles import Role
from core.rules.text import Text
from core.web import Block, Button, Note
from members.admin.suspensions import BoardReasonForm
from members.paperwork.admin import PaperAdmin, summary


def _has_no_users(application: Application) -> bool:
    return application.is_public and application.member is not None and not application.member.users.exists()


@admin.register(Application)
class ApplicationAdmin(PaperAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = ["request_number", "name", "member", "bin", "signed_at", "state"]
    search_fields = ["name", "bin", "member__code"]

    def get_notes(self, obj: Application) -> list[Block]:
        notes: list[Block] = []
        if obj.is_public and obj.allows("admit"):
            notes.append(
                Note(
                    _("This came through the public form. Wait for the signed and stamped original."), "warn"
                )
            )
            if firm := applications.known_firm(obj):
                notes.append(Note(Text(_("This BIN is that of %(member)s."), member=firm.code), "warn"))
        if _has_no_users(obj):
            notes.append(Note(_("Nobody at the firm can sign in yet. Invite its administrator."), "warn"))
        return [*notes, *payments_due(obj)]

    def get_buttons(self, request: HttpRequest, obj: Application | None) -> list[Button]:
        buttons = super().get_buttons(request, obj)
        if obj and _has_no_users(obj):
            buttons.insert(
                0,
                Button(
                    _("Invite the administrator"),
                    invitation_url(obj.applicant),
                    roles=self.write_roles,
                ),
            )
        return buttons

    @service_action(
        _("Admit"),
        form=AdmitForm,
        form_kwargs=lambda application: {"application": application},
        initial=lambda application: {"first_margin": FIRST_MARGIN.current()},
        available=lambda application: application.allows("admit"),
        summary=summary,
    )
    def admit(self, request: HttpRequest, obj: Application, **entries: Any) -> None:
        applications.admit(obj, **entries)

    @service_action(
        _("Refuse"),
        form=BoardReasonForm,
        danger=True,
        available=lambda application: application.allows("refuse"),
        summary=summary,
    )
    def refuse(self, request: HttpRequest, obj: Application, decision: Decision, reason: str) -> None:
        applications.refuse(obj, decision, reason)

    @service_action(
        _("Set aside"),
        available=lambda application: (
            application.is_public and (application.allows("cancel") or application.was_taken_back)
        ),
        summary=summary,
        intro=_("For a duplicate, or an application whose signed original never came."),
    )
    def set_aside(self, request: HttpRequest, obj: Application) -> None:
        applications.set_aside(obj)


@admin.register(ClientRequest)
class ClientRequestAdmin(PaperAdmin):
    list_display = ["request_number", "member", "prepared_at", "signed_at", "state"]
