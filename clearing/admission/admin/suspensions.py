from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.admission import suspensions
from clearing.admission.admin.forms import BoardReasonForm, SuspendForm
from core import clock
from core.admin import ReadOnlyAdmin, StaffPage, service_action, staff_page
from core.models import Decision
from core.roles import Role
from core.web import Button, ServiceFormPage
from members.models import Suspension


@admin.register(Suspension)
class SuspensionAdmin(ReadOnlyAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = fields = ["member", "ground", "starts_on", "lifted_on", "decision"]
    list_filter = ["ground"]
    list_select_related = ["member", "decision"]
    search_fields = ["member__code", "member__name"]

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        suspend = Button(_("Suspend"), reverse("admin:suspend_member"), roles=self.write_roles)
        return super().get_buttons(request, obj) if obj else [suspend]

    @service_action(_("Lift the suspension"), form=BoardReasonForm, available=suspensions.can_be_lifted)
    def lift(self, request: HttpRequest, obj: Suspension, decision: Decision, reason: str) -> None:
        suspensions.lift(obj, decision, reason)


@staff_page("suspend/", "suspend_member")
class SuspendPage(StaffPage, ServiceFormPage):
    roles = [Role.MEMBERSHIP]
    title = submit_label = _("Suspend")
    intro = _("For a member that no longer meets the requirements (CR 3.2). Its positions are still cleared.")
    form_class = SuspendForm
    success_url = reverse_lazy("admin:members_suspension_changelist")
    danger = True

    def get_initial(self) -> dict[str, Any]:
        return {"member": self.request.GET.get("member"), "starts_on": clock.today()}

    def perform(self, form: Any) -> Suspension:
        return suspensions.suspend(**form.cleaned_data)
