from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from clearing.money import accounts
from clearing.pages.positions import account_table
from core.admin import ModelAdmin, service_action
from core.roles import Role
from core.web import Block
from members.models import Client

PARTICULARS = ["name", "person", "legal_form", "activity", "is_resident"]


@admin.register(Client)
class ClientAdmin(ModelAdmin):
    write_roles = [Role.MEMBERSHIP, Role.CLEARING]
    list_display = ["__str__", "name", "person", "activity", "is_resident", "state"]
    list_filter = ["member", "state", "person"]
    list_select_related = ["member"]
    search_fields = ["account__code", "name"]
    fields = ["member", "code", *PARTICULARS]

    def get_readonly_fields(self, request: HttpRequest, obj: Client | None = None) -> list[str]:
        return ["member", "code"] if obj else []

    def save_model(self, request: HttpRequest, obj: Client, form: Any, change: bool) -> None:
        if change:
            super().save_model(request, obj, form, change)
        else:
            particulars = {name: getattr(obj, name) for name in PARTICULARS}
            obj.pk = accounts.register_client(obj.member, obj.code, **particulars).pk

    def get_blocks(self, request: HttpRequest, obj: Client) -> list[Block]:
        return [account_table(obj.account)]

    @service_action(_("Strike off"), danger=True, available=lambda client: can_proceed(client.strike_off))
    def strike_off(self, request: HttpRequest, obj: Client) -> None:
        accounts.strike_off_client(obj)
