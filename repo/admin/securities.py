from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import ModelAdmin, ReadOnlyAdmin, TabularInline, column, decision_field, service_action
from core.models import Decision
from core.roles import Role
from core.web import Button, NumberField
from repo.admin.forms import list_button, upload_button
from repo.loaders import PRICE_SENDERS
from repo.market import bans, corporate_actions, prices
from repo.models import Ban, CorporateAction, Issuer, MarketPrice, Redemption, Security
from repo.pages.securities import standing

KEEPERS = [Role.CLEARING, Role.RISK]


class PriceForm(forms.Form):
    price = NumberField(label=_("Market price"), decimal_places=4)
    day = forms.DateField(label=_("valued on"), initial=clock.today)


class BanForm(forms.Form):
    ground = forms.ChoiceField(
        label=_("ground"),
        choices=Ban.Ground.choices,
        help_text=_("Every ground but want of a valuation bans all the issuer's securities."),
    )
    decision = decision_field(Decision.Body.BOARD)


class LiftForm(forms.Form):
    decision = decision_field(Decision.Body.BOARD)
    coupon_paid_on = forms.DateField(label=_("Next interest paid on time, on"), required=False)


class RedemptionInline(TabularInline):
    model = Redemption
    allow_delete = True


@admin.register(Issuer)
class IssuerAdmin(ModelAdmin):
    write_roles = KEEPERS
    in_menu = False
    search_fields = ["name"]


@admin.register(Security)
class SecurityAdmin(ModelAdmin):
    write_roles = KEEPERS
    list_display = ["code", "isin", "issuer", "price", "valued_on", "status"]
    search_fields = ["code", "isin", "name", "issuer__name"]
    inlines = [RedemptionInline]
    price = column(_("Market price"), lambda row: getattr(row.valuation(), "price", None), "number")
    valued_on = column(_("valued on"), lambda row: getattr(row.valuation(), "day", None), "date")
    status = column(_("State"), standing)

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        if obj is not None:
            return super().get_buttons(request, obj)
        return [
            upload_button(_("Load prices"), "security-prices", PRICE_SENDERS),
            list_button(_("Market prices of securities"), "marketprice"),
            list_button(_("Corporate actions"), "corporateaction"),
            list_button(_("Bans"), "ban"),
            list_button(_("Issuers"), "issuer"),
        ]

    @service_action(_("Set the market price"), form=PriceForm)
    def set_price(self, request: HttpRequest, obj: Security, price: Decimal, day: date) -> None:
        prices.set_price(obj, price, day)

    @service_action(_("Ban direct repo"), form=BanForm, danger=True)
    def ban(self, request: HttpRequest, obj: Security, ground: str, decision: Decision) -> None:
        bans.ban(obj, ground, decision)


@admin.register(MarketPrice)
class MarketPriceAdmin(ReadOnlyAdmin):
    in_menu = False
    list_display = ["security", "day", "price", "received_at"]
    search_fields = ["security__code", "security__isin"]


@admin.register(Ban)
class BanAdmin(ReadOnlyAdmin):
    write_roles = KEEPERS
    in_menu = False
    search_fields = ["issuer__name", "security__code"]
    list_display = ["__str__", "starts_on", "decision", "lifted_on"]

    @service_action(_("Lift the ban"), form=LiftForm, available=lambda ban: ban.lifted_on is None)
    def lift(self, request: HttpRequest, obj: Ban, decision: Decision, coupon_paid_on: date | None) -> None:
        bans.lift(obj, decision, coupon_paid_on)


@admin.register(CorporateAction)
class CorporateActionAdmin(ModelAdmin):
    """It can be changed or deleted until it has reached the deals."""

    write_roles = KEEPERS
    allow_delete = True
    in_menu = False
    list_display = ["security", "kind", "day", "per_security", "withholding_pct", "applied_at"]
    list_filter = ["kind", "day"]
    search_fields = ["security__code"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and obj.applied_at)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        corporate_actions.register(obj)
