from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ModelAdmin, ReadOnlyAdmin
from core.roles import Role
from core.web import Button
from repo.admin.forms import list_button
from repo.market import controllers
from repo.models import Controller, DepositoryAccount, Sanction

KEEPERS = [Role.MEMBERSHIP, Role.CLEARING]


@admin.register(DepositoryAccount)
class DepositoryAccountAdmin(ModelAdmin):
    write_roles = KEEPERS
    list_display = ["number", "member", "client", "controller", "is_open"]
    list_filter = ["member", "controller"]
    search_fields = ["number"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Deals and instructions point at the account, so it never changes hands."""
        return ["member", "client"] if obj else []

    def save_model(self, request: HttpRequest, obj: DepositoryAccount, form: Any, change: bool) -> None:
        if change:
            controllers.change(obj, obj.controller)
        super().save_model(request, obj, form, change)

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        return [] if obj else [list_button(_("Controllers"), "controller")]


@admin.register(Controller)
class ControllerAdmin(ModelAdmin):
    search_fields = ["name"]
    write_roles = KEEPERS
    in_menu = False


@admin.register(Sanction)
class SanctionAdmin(ReadOnlyAdmin):
    in_menu = False
    list_filter = ["kind"]
    search_fields = ["member__code", "member__name"]
    list_display = ["member", "kind", "deal", "decision", "invoice", "imposed_at"]
