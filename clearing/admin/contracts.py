"""Contract types, series and spread rates. Terms are dated, and those of past days stand."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.documents.contents import on_tick
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import ContractTerms, ContractType, DayFlow, Order, Series, SeriesTerms, SpreadRate
from clearing.models.contracts import in_force
from clearing.rules.contract import plain
from core import clock, formats, web
from core.admin import ModelAdmin, TabularInline, column
from core.roles import Role
from core.web.filters import PLAUSIBLE_DAYS
from members.announcements.funds import announce_contribution

WRITERS = [Role.RISK, Role.CLEARING]
CHARTED_SESSIONS = 60
FIXED_TICK = ["fixed_tick", "fixed_tick_value"]


class DatedForm(forms.ModelForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        # What has changed is judged against the database, not against what the browser sends back.
        if field := self.fields.get("valid_from"):
            field.show_hidden_initial = False

    def clean(self) -> dict[str, Any] | None:
        starts, today = self.cleaned_data.get("valid_from"), clock.today()
        if self.has_changed() and self.instance.pk and self.initial["valid_from"] < today:
            raise forms.ValidationError(_("These terms have been in force. Add new ones from a later day."))
        if self.has_changed() and starts and starts < today:
            self.add_error("valid_from", _("Terms can't begin on a day that has passed."))
        return super().clean()


class TermsInline(TabularInline):
    form = DatedForm
    ordering = ["valid_from"]
    min_num = 1
    hide_title = True

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        return super().get_formset(request, obj, validate_min=True, **options)


class ContractTermsInline(TermsInline):
    model = ContractTerms
    fields = ["valid_from", "guarantee", "maintenance_pct", "limit_rule"]


class SeriesTermsInline(TermsInline):
    model = SeriesTerms
    fields = ["valid_from", "price_limit", "price_limit_pct", "margin_rate"]


@admin.register(ContractType)
class ContractTypeAdmin(ModelAdmin):
    write_roles = WRITERS
    list_display = ["code", "name", "underlying", "tick", "tick_value", "guarantee", "maintenance"]
    search_fields = ["code", "name"]
    inlines = [ContractTermsInline]
    fixed_tick = column(_("Tick"), lambda row: plain(row.tick), "number")
    fixed_tick_value = column(_("tick value"), lambda row: plain(row.tick_value), "number")
    guarantee = column(
        _("Guarantee contribution"), lambda row: row.terms_on(clock.today()).guarantee, "money"
    )
    maintenance = column(
        _("Maintenance margin, %"), lambda row: plain(row.terms_on(clock.today()).maintenance_pct), "number"
    )

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # Guarantee accounts carry the code, and issued certificates are explained with the tick.
        if obj is None:
            return []
        return ["code", *FIXED_TICK] if obj.series.exists() else ["code"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        tick = FIXED_TICK if obj and obj.series.exists() else ["tick", "tick_value"]
        return ["code", "name", "underlying", *tick]

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        before = list(form.instance.terms.all())
        super().save_formset(request, form, formset, change)
        after = list(form.instance.terms.all())
        for day in sorted({terms.valid_from for terms in (*before, *after)}) if before else ():
            old, new = (in_force(history, day).guarantee for history in (before, after))
            announce_contribution(form.instance.code, old, new, day)


class SeriesForm(forms.ModelForm):
    def clean_execution_date(self) -> Any:
        day = self.cleaned_data["execution_date"]
        if "execution_date" in self.changed_data and day < days.trading_day():
            raise forms.ValidationError(_("A series can't execute on a day that has passed."))
        for check in PLAUSIBLE_DAYS:
            check(day)
        return day


@admin.register(Series)
class SeriesAdmin(ModelAdmin):
    write_roles = WRITERS
    form = SeriesForm
    list_display = ["code", "contract_type", "execution_date", "limit", "state"]
    list_filter = ["state", "contract_type"]
    search_fields = ["code"]
    ordering = ["-state", "contract_type__code", "execution_date"]
    inlines = [SeriesTermsInline]
    started_at = column(_("Starting price"), lambda row: row.contract.to_tick(row.starting_price), "number")

    @admin.display(description=_("Price limit"))
    def limit(self, series: Series) -> str:
        terms = series.terms_on(clock.today())
        amount = terms.price_limit or terms.price_limit_pct
        return f"± {formats.number(plain(amount or Decimal(0)))}{'' if terms.price_limit else ' %'}"

    def get_queryset(self, request: HttpRequest) -> QuerySet[Series]:
        return super().get_queryset(request).select_related("contract_type").prefetch_related("terms")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request, obj) and (obj is None or obj.state == Series.State.LIVE)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        in_use = obj and any(
            rows.filter(series=obj).exists() for rows in (obj.results, DayFlow.objects, Order.objects)
        )
        return ["code", "contract_type", "listed_on", "started_at"] if in_use else []

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        price = "started_at" if self.get_readonly_fields(request, obj) else "starting_price"
        return ["code", "contract_type", "listed_on", "execution_date", price]

    def get_blocks(self, request: HttpRequest, obj: Series) -> list[web.Block]:
        blocks: list[web.Block] = []
        if now := market_on(days.trading_day()).get(obj.code):
            rate_working = None if now.raised_rate else now.morning.margin_rate_working()
            stats = [
                web.Stat(_("Last settlement price"), now.price, "number"),
                web.Stat(_("Lower limit"), now.lower, "number"),
                web.Stat(_("Upper limit"), now.upper, "number"),
                web.Stat(_("Margin rate"), now.margin_rate, "money", working=rate_working),
            ]
            blocks.append(web.Stats(stats))
        results = obj.results.select_related("session").order_by("-session__day")[:CHARTED_SESSIONS]
        if points := sorted((row.session.day, on_tick(row, "price")) for row in results):
            blocks.append(
                web.LineChart(_("Settlement prices"), [web.Series(obj.code, points)], kind="number")
            )
        return blocks


@admin.register(SpreadRate)
class SpreadRateAdmin(ModelAdmin):
    write_roles = WRITERS
    form = DatedForm
    search_fields = ["first__code", "second__code"]
    list_display = ["first", "second", "rate", "valid_from"]
    list_select_related = ["first", "second"]
    ordering = ["-valid_from", "first__code"]
    fields = list_display
