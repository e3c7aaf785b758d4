from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core import alerts, clock
from core.admin import ModelAdmin, ReadOnlyAdmin, TabularInline, column, decision_field, service_action
from core.admin.fields import ReasonForm
from core.models import Decision
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Text
from core.web import Block, Button, Facts, Note, NumberField
from core.web.outcomes import form_key
from members.approvals.proposing import show
from members.signed_in import SignedInRequest
from repo import blocks
from repo.admin.corrections import SECOND_PERSON
from repo.admin.forms import list_button, upload_button
from repo.corrections import issuers
from repo.loaders import PRICE_SENDERS, REPORT_SENDERS, TERMS_SENDERS
from repo.market import bans, bonds, listings, prices
from repo.models import Ban, Deal, Holding, Issuer, MarketPrice, Redemption, Security
from repo.pages.securities import market_price, price_facts, standing, valued_on
from repo.rules.bonds import COUPONS_PER_YEAR, DAY_COUNTS

KEEPERS = [Role.CLEARING, Role.RISK]
_COUNTS_AT_ONCE = _("Members' demands and claims follow from it, with no second person.")


class PriceForm(forms.Form):
    price = NumberField(label=_("Market price"), decimal_places=4)
    clean_price = NumberField(label=_("Clean price, %"), decimal_places=4)
    day = forms.DateField(label=_("valued on"), initial=clock.today)

    def __init__(self, *args: Any, is_bond: bool = False, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields["price" if is_bond else "clean_price"]


def _price_warnings(security: Security, /, **entries: Any) -> list[Note]:
    warning = prices.warning(security, **entries)
    return [Note(warning, "bad"), Note(_COUNTS_AT_ONCE)] if warning else []


class _TermsForm(forms.Form):
    nominal = NumberField(label=_("Nominal"), decimal_places=4)
    coupon_pct = NumberField(
        label=_("Coupon rate, %"), decimal_places=4, help_text=_("Zero for a discount bond.")
    )
    coupons_per_year = forms.TypedChoiceField(
        label=_("Coupons a year"), choices=[(count, count) for count in COUPONS_PER_YEAR], coerce=int
    )
    maturity = forms.DateField(label=_("Maturity"))
    day_count = forms.ChoiceField(label=_("Day count"), choices=[(name, name) for name in DAY_COUNTS])


class _TermsCorrectionForm(ReasonForm, _TermsForm):
    pass


def _terms_now(security: Security) -> dict[str, Any]:
    return asdict(security.bond) if security.bond else {}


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
    list_display = ["code", "name", "isin", "issuer", "price", "valued_on", "status"]
    search_fields = ["code", "isin", "name", "issuer__name"]
    inlines = [RedemptionInline]
    price = column(
        _("Market price"),
        market_price,
        "number",
        needs=[listings.today],
    )
    valued_on = column(_("valued on"), lambda row: valued_on(listings.today(row)), needs=[listings.today])
    status = column(_("State"), standing, needs=[bans.in_force])

    def save_model(self, request: HttpRequest, obj: Security, form: Any, change: bool) -> None:
        changed = set(form.changed_data) if change else set()
        if "issuer" in changed and Ban.objects.filter(issuer=form.initial["issuer"], lifted_on=None).exists():
            message = _("The Board has banned this issuer's securities, so the issuer can't be changed.")
            raise Refusal("issuer_banned", message, "RR 9-1")
        # Instructions name the security by these, and a delisting is a ground for closing early.
        if changed & {"code", "isin", "delisted_on"} and obj.deals.filter(state__in=Deal.LIVE).exists():
            message = _("Change the code, ISIN or delisting of %(security)s, which has open deals")
            alerts.tell_colleagues(obj, Text(message, security=obj.code))
        super().save_model(request, obj, form, change)

    def get_blocks(self, request: HttpRequest, obj: Security) -> list[Block]:
        return [*blocks.price_notes(obj), Facts(price_facts(listings.of(obj)))]

    def get_buttons(self, request: HttpRequest, obj: Security | None) -> list[Button]:
        if obj is not None:
            return super().get_buttons(request, obj)
        return [
            upload_button(_("Load prices"), "security-prices", PRICE_SENDERS),
            upload_button(_("Load bond terms"), "bond-terms", TERMS_SENDERS),
            list_button(_("Holdings at the depository"), "holding"),
            list_button(_("Market prices of securities"), "marketprice"),
            list_button(_("Corporate actions"), "corporateaction"),
            list_button(_("Bans"), "ban"),
            list_button(_("Issuers"), "issuer"),
        ]

    @service_action(
        _("Set the market price"),
        form=PriceForm,
        form_kwargs=lambda row: {"is_bond": bool(row.bond)},
        review=_price_warnings,
    )
    def set_price(
        self,
        request: HttpRequest,
        obj: Security,
        price: Decimal | None = None,
        day: date | None = None,
        clean_price: Decimal | None = None,
    ) -> None:
        prices.record(obj, price, clean_price, day)

    @service_action(
        _("Enter the bond terms"),
        form=_TermsForm,
        initial=_terms_now,
        available=lambda row: not bonds.needs_second_person(row),
        review=lambda row, **terms: issuers.terms_effect(row, bonds.checked(**terms)).facts,
    )
    def enter_terms(self, request: HttpRequest, obj: Security, **terms: Any) -> None:
        bonds.set_terms(obj, bonds.checked(**terms))

    @service_action(
        _("Correct the bond terms"),
        form=_TermsCorrectionForm,
        intro=SECOND_PERSON,
        initial=_terms_now,
        available=bonds.needs_second_person,
        review=lambda row, reason, **terms: issuers.terms_effect(row, bonds.checked(**terms)).facts,
    )
    def correct_terms(
        self, request: SignedInRequest, obj: Security, reason: str, **terms: Any
    ) -> HttpResponse:
        return show(
            request,
            issuers.prepare_terms(obj, request.user, bonds.checked(**terms), reason, form_key(request)),
        )

    @service_action(
        _("Remove the bond terms"),
        form=ReasonForm,
        intro=SECOND_PERSON,
        danger=True,
        available=lambda row: bool(row.bond),
        review=lambda row, reason: issuers.terms_effect(row, None).facts,
    )
    def remove_terms(self, request: SignedInRequest, obj: Security, reason: str) -> HttpResponse:
        return show(request, issuers.prepare_terms(obj, request.user, None, reason, form_key(request)))

    @service_action(_("Ban direct repo"), form=BanForm, danger=True)
    def ban(self, request: HttpRequest, obj: Security, ground: str, decision: Decision) -> None:
        bans.ban(obj, ground, decision)


@admin.register(MarketPrice)
class MarketPriceAdmin(ReadOnlyAdmin):
    in_menu = False
    list_display = ["security", "day", "clean_price", "price", "received_at"]
    search_fields = ["security__code", "security__isin"]


@admin.register(Holding)
class HoldingAdmin(ReadOnlyAdmin):
    in_menu = False
    list_display = ["account", "security", "quantity", "as_of", "received_at"]
    search_fields = ["account__number", "security__code", "security__isin"]

    def get_buttons(self, request: HttpRequest, obj: Holding | None) -> list[Button]:
        return [] if obj else [upload_button(_("Load holdings"), "depository-holdings", REPORT_SENDERS)]


@admin.register(Ban)
class BanAdmin(ReadOnlyAdmin):
    write_roles = KEEPERS
    in_menu = False
    search_fields = ["issuer__name", "security__code"]
    list_display = ["__str__", "starts_on", "decision", "lifted_on"]

    @service_action(_("Lift the ban"), form=LiftForm, available=lambda ban: ban.lifted_on is None)
    def lift(self, request: HttpRequest, obj: Ban, decision: Decision, coupon_paid_on: date | None) -> None:
        bans.lift(obj, decision, coupon_paid_on)
