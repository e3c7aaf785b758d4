from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_fsm import can_proceed

from core.admin import ModelAdmin, ReadOnlyAdmin, service_action
from core.roles import Role
from repo.market.instruments import require_standard_term
from repo.models import Instrument, Offer, Order
from repo.trading import auction


@admin.register(Instrument)
class InstrumentAdmin(ModelAdmin):
    write_roles = [Role.CLEARING, Role.RISK]
    search_fields = ["code"]
    list_display = ["code", "term", "haircut_pct", "lowest_rate", "highest_rate", "is_traded"]
    view_on_site = False

    def get_readonly_fields(self, request: HttpRequest, obj: Instrument | None = None) -> list[str]:
        """Orders in the book were given for this term."""
        return ["term"] if obj else []

    def save_model(self, request: HttpRequest, obj: Instrument, form: Any, change: bool) -> None:
        if not change:
            require_standard_term(obj.term)
        super().save_model(request, obj, form, change)


@admin.register(Order)
class OrderAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = [
        "__str__",
        "placed_at",
        "member",
        "instrument",
        "side",
        "rate",
        "amount",
        "remaining",
        "state",
    ]
    list_filter = ["state", "instrument", "day"]
    search_fields = ["member__code", "member__name"]
    view_on_site = False

    @service_action(_("Cancel the order"), danger=True, available=lambda order: can_proceed(order.cancel))
    def cancel(self, request: HttpRequest, obj: Order) -> None:
        auction.cancel(obj)


@admin.register(Offer)
class OfferAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "made_at", "member", "side", "counterparty", "security", "quantity", "state"]
    list_filter = ["state", "made_at"]
    search_fields = ["member__code", "counterparty__code", "security__code"]
    view_on_site = False
