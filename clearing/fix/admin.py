from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.fix import blocks, links
from clearing.fix.models import Link, Report
from core.admin import ReadOnlyAdmin, column, list_url, service_action
from core.admin.fields import ReasonForm
from core.roles import Role
from core.web import Badge, Block, Button, Prose


@admin.register(Link)
class LinkAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = fields = ["name", "standing", "standing_since", "why", "seen_at"]
    standing = column(_("State"), blocks.state)
    standing_since = column(_("In this state since"), blocks.since, "moment")
    why = column(_("Cause"), blocks.cause)

    def get_buttons(self, request: HttpRequest, obj: Link | None) -> list[Button]:
        return [Button(_("FIX reports"), list_url(Report)), *super().get_buttons(request, obj)]

    @service_action(
        _("Stop using this link"),
        form=ReasonForm.adapted(max_length=200),
        danger=True,
        available=lambda link: link.is_abandoned,
        intro=_("Sessions will no longer wait for this link. Starting its gateway brings it back."),
    )
    def retire(self, request: HttpRequest, obj: Link, reason: str) -> None:
        links.retire(obj, reason)


@admin.register(Report)
class ReportAdmin(ReadOnlyAdmin):
    in_menu = False
    list_display = ["report_id", "received_at", "action", "trade_id", "outcome", "why"]
    fields = [*list_display, "undoes", "link"]
    list_filter = ["accepted", "action", "received_at"]
    search_fields = ["=report_id", "=trade_id"]
    why = column(_("Cause"), "cause")
    outcome = column(
        _("State"), lambda row: Badge(_("Accepted"), "good") if row.accepted else Badge(_("Refused"), "bad")
    )

    def get_blocks(self, request: HttpRequest, obj: Report) -> list[Block]:
        return [Prose(obj.message.replace("|", " | "))]
