from datetime import datetime
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import ReadOnlyAdmin, column, service_action
from core.admin.fields import ReasonForm
from core.web.outcomes import form_key
from members.announcements.forms import EndForm
from members.announcements.models import ForceMajeureNotice
from members.announcements.own_force_majeure import services
from members.approvals.wording import once_live, outcome_of
from members.signed_in import SignedInRequest


def _is_undecided(notice: ForceMajeureNotice) -> bool:
    return notice.state == ForceMajeureNotice.State.GIVEN


@admin.register(ForceMajeureNotice)
class ForceMajeureNoticeAdmin(ReadOnlyAdmin):
    write_roles = services.DECIDERS
    list_display = ["number", "member", "began_at", "expected_end", "ended_at", "state"]
    list_filter = ["state", "member"]
    list_select_related = ["member"]
    fields = ["member", "began_at", "expected_end", "ended_at", "description", "evidence", "given_at"]
    number = column(_("Number"), str, order="pk")

    @service_action(
        _("Accept"),
        form=ReasonForm,
        available=_is_undecided,
        intro=once_live(
            _("Once a colleague approves, this member's deadlines stand still until the end is recorded.")
        ),
    )
    def accept(self, request: SignedInRequest, obj: ForceMajeureNotice, reason: str) -> Any:
        return outcome_of(services.prepare_acceptance(obj, request.user, reason, form_key(request)))

    @service_action(_("Refuse"), form=ReasonForm, available=_is_undecided, danger=True)
    def refuse(self, request: HttpRequest, obj: ForceMajeureNotice, reason: str) -> None:
        services.refuse(obj, reason)

    @service_action(
        _("Record its end"),
        form=EndForm,
        available=services.may_end,
        initial=lambda notice: {"ended_at": clock.now()},
    )
    def end(self, request: HttpRequest, obj: ForceMajeureNotice, ended_at: datetime) -> None:
        services.end(obj, ended_at)
