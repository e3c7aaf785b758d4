"""What the trading system has reported. These tables are huge, so only a narrowed list is sorted."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing import intake
from clearing.intake import checks, warnings
from clearing.market import days
from clearing.models import Order, Series, SuppliedPrice, Trade, TradingAccount
from clearing.pages.doubts import sent_by
from clearing.pages.hooks import added_buttons
from clearing.session.next_day import day_to_clear
from core import clock
from core.admin import ReadOnlyAdmin, column, service_action
from core.admin.fields import ReasonForm
from core.roles import Role
from core.rules.text import Words
from core.web import Button, Note, NumberField
from core.web.filters import PLAUSIBLE_DAYS
from members.models import Member


def price_column() -> Any:
    return column(_("Price"), lambda row: row.series.contract.to_tick(row.price), "number")


def exact_time(field: str, label: Words) -> Any:
    def read(row: Any) -> str | None:
        moment = getattr(row, field)
        return moment and f"{moment.astimezone(clock.ALMATY):%H:%M:%S}"

    return column(label, read)


class _MemberFilter(admin.SimpleListFilter):
    title = _("Member")
    parameter_name = "member"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return list(Member.objects.order_by("code").values_list("code", "code"))

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        if not (code := self.value()):
            return queryset
        member = Member.objects.filter(code=code.upper()).first()
        return (
            queryset.filter(Q(buyer_member=member) | Q(seller_member=member)) if member else queryset.none()
        )


@admin.register(Trade)
class TradeAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["trade_id", "day", "at", "series", "buyer", "seller", "quantity", "traded_at", "state"]
    list_filter = [_MemberFilter, "day", "series", "state"]
    list_select_related = ["series__contract_type", "buyer", "seller"]
    search_fields = ["trade_id"]
    search_help_text = _("A trade id, or an account such as ALFA/C1")
    ordering = ["-pk"]
    sortable_by: list[str] = []
    fields = [*list_display[1:], "sender", "ender"]
    at = exact_time("time", _("Time"))
    traded_at = price_column()
    sender = column(_("Sent by"), lambda trade: sent_by(trade.submission))
    ender = column(_("Cancelled or withdrawn by"), lambda trade: trade.ended_by and sent_by(trade.ended_by))

    def get_buttons(self, request: HttpRequest, obj: Trade | None) -> list[Button]:
        return [*super().get_buttons(request, obj), *(added_buttons(obj) if obj else ())]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet[Trade], search_term: str) -> Any:
        if not (words := search_term.strip()):
            return queryset, False
        if account := TradingAccount.objects.filter(code=words.upper()).first():
            return queryset.filter(Q(buyer=account) | Q(seller=account)), False
        return queryset.filter(pk=words), False

    @service_action(
        _("Cancel the trade"),
        form=ReasonForm,
        danger=True,
        available=lambda trade: trade.state == Trade.State.REPORTED and not days.is_cleared(trade.day),
        summary=lambda trade: [
            (_("Series"), trade.series),
            (_("Buyer"), trade.buyer),
            (_("Seller"), trade.seller),
            (_("Quantity"), trade.quantity, "number"),
            (_("Price"), trade.series.contract.to_tick(trade.price), "number"),
        ],
    )
    def cancel(self, request: HttpRequest, obj: Trade, reason: str) -> None:
        intake.cancel_trade(obj, reason)


@admin.register(Order)
class OrderAdmin(ReadOnlyAdmin):
    list_display = [
        "order_id",
        "day",
        "member",
        "series",
        "side",
        "quantity",
        "remaining",
        "limit",
        "placed",
        "ended",
    ]
    list_filter = ["day", "series", "member", "side"]
    list_select_related = ["series__contract_type", "member"]
    search_fields = ["order_id__exact"]
    ordering = ["-pk"]
    sortable_by: list[str] = []
    fields = list_display[1:]
    limit = price_column()
    placed = exact_time("placed_at", _("Placed"))
    ended = exact_time("ended_at", _("Ended"))


class PriceForm(forms.Form):
    day = forms.DateField(label=_("Trading day"), validators=PLAUSIBLE_DAYS)
    series = forms.ModelChoiceField(Series.objects.filter(state=Series.State.LIVE), label=_("Series"))
    kind = forms.ChoiceField(label=_("Kind"), choices=SuppliedPrice.Kind.choices)
    price = NumberField(label=_("Price"))


def _likeliest_price(_row: None) -> dict[str, Any]:
    day = day_to_clear()
    supplied = SuppliedPrice.objects.filter(day=day, kind=SuppliedPrice.Kind.FINAL).values("series")
    awaited = Series.objects.filter(state=Series.State.LIVE, execution_date__lte=day).exclude(pk__in=supplied)
    series = awaited.first()
    return {"day": day, "series": series, "kind": SuppliedPrice.Kind.FINAL if series else None}


def _price_warnings(_row: None, /, day: date, series: Series, kind: str, price: Decimal) -> list[Note]:
    checks.check_magnitude(price)
    if warning := warnings.about_price(day, series.code, kind, price):
        return [
            Note(warning, "bad"),
            Note(_("If it sets the price, a second person must release the session.")),
        ]
    return []


@admin.register(SuppliedPrice)
class SuppliedPriceAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING, Role.RISK]
    list_display = ["day", "series", "kind", "supplied", "supplied_at", "sender"]
    list_filter = ["day", "kind", "series"]
    list_select_related = ["series__contract_type", "submission__load"]
    ordering = ["-day", "series__code"]
    fields = list_display
    supplied = price_column()
    sender = column(_("Sent by"), lambda row: sent_by(row.submission))

    def get_buttons(self, request: HttpRequest, obj: SuppliedPrice | None) -> list[Button]:
        return [*super().get_buttons(request, obj), *(added_buttons(obj) if obj else ())]

    @service_action(
        _("Supply a price"),
        form=PriceForm,
        row=False,
        icon="add",
        intro=_("Until its day is cleared, a later price replaces an earlier one."),
        initial=_likeliest_price,
        review=_price_warnings,
    )
    def supply(self, request: HttpRequest, day: date, series: Series, kind: str, price: Decimal) -> Any:
        return intake.supply_price(day, series.code, kind, price)
