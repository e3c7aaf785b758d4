from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin
from core.roles import Role
from core.web import Button
from members.approvals.proposing import ProposingAdmin, hold_back
from repo.admin.forms import list_button
from repo.approvals import CHANGE_ACCOUNT, SET_CONFIRMERS
from repo.models import Controller, DepositoryAccount, Sanction

KEEPERS = [Role.MEMBERSHIP, Role.CLEARING]


@admin.register(DepositoryAccount)
class DepositoryAccountAdmin(ProposingAdmin):
    write_roles = KEEPERS
    list_display = ["number", "member", "client", "controller", "is_open"]
    list_filter = ["member", "controller"]
    search_fields = ["number"]

    def get_readonly_fields(self, request: HttpRequest, obj: DepositoryAccount | None = None) -> list[str]:
        """Deals and instructions point at the account, so it never changes hands."""
        return ["member", "client"] if obj else []

    def save_model(self, request: HttpRequest, obj: DepositoryAccount, form: Any, change: bool) -> None:
        held = hold_back(form, "number", "controller") if change else {}
        super().save_model(request, obj, form, change)
        if held:
            asked = {"number": obj.number, "controller": obj.controller, **held}
            self.propose(request, CHANGE_ACCOUNT, account=obj, **asked)

    def get_buttons(self, request: HttpRequest, obj: DepositoryAccount | None) -> list[Button]:
        return [] if obj else [list_button(_("Controllers"), "controller")]


@admin.register(Controller)
class ControllerAdmin(ProposingAdmin):
    search_fields = ["name"]
    write_roles = KEEPERS
    in_menu = False

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        if "users" in form.changed_data and form.instance.accounts.exists():
            form.changed_data.remove("users")
            users = list(form.cleaned_data["users"].order_by("pk"))
            self.propose(request, SET_CONFIRMERS, controller=form.instance, users=users)
        else:
            super().save_related(request, form, formsets, change)


@admin.register(Sanction)
class SanctionAdmin(ReadOnlyAdmin):
    in_menu = False
    list_filter = ["kind"]
    search_fields = ["member__code", "member__name"]
    list_display = ["member", "kind", "deal", "decision", "invoice", "imposed_at"]
