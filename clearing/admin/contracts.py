"""Contract types, series and spread rates. Terms are dated, and those of past days stand.

Once members rely on them, an edit only proposes its change, under a decision.
"""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from clearing.defaults.approvals import END_SERIES
from clearing.documents.contents import on_tick
from clearing.limits.approvals import CHANGE_LIMITS, Change
from clearing.market import days
from clearing.market.live import market_on
from clearing.models import ContractTerms, ContractType, Series, SeriesTerms, SpreadRate
from clearing.rules.contract import plain
from clearing.terms import changes, reliance
from clearing.terms.approvals import CHANGE_TYPE, POSTPONE_EXECUTION, SET_SPREAD
from clearing.terms.edits import changes_of
from core import clock, formats, stage, web
from core.admin import TabularInline, column
from core.admin.fields import decision_for_edits
from core.models import Decision
from core.refusals import Refusal
from core.roles import Role
from core.web.filters import PLAUSIBLE_DAYS
from members.approvals.proposing import ProposingAdmin, decision_in, hold_back
from members.approvals.wording import once_live

WRITERS = [Role.RISK, Role.CLEARING]
CHARTED_SESSIONS = 60
_BOARD, _COUNCIL = Decision.Body.BOARD, Decision.Body.COUNCIL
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


def _edited(form: Any, formset: Any) -> tuple[list[Any], list[Any]]:
    """The terms as they are stored, and as the form would leave them."""
    before = list(form.instance.terms.all())
    changed = [each.instance for each in formset.forms if each.has_changed()]
    return before, [*changed, *(terms for terms in before if terms not in changed)]


class _ContractAdmin(ProposingAdmin):
    write_roles = WRITERS

    def is_relied_on(self, stored: Any) -> bool:
        raise NotImplementedError

    def needs_two(self, request: Any, obj: Any) -> bool:
        """Judged once in a request, by the row as it is stored."""
        if obj is None or obj.pk is None or stage.acts_alone(request.user):
            return False
        if not hasattr(request, "is_relied_on"):
            request.is_relied_on = self.is_relied_on(self.model.objects.get(pk=obj.pk))
        return bool(request.is_relied_on)

    def decision_fields(self, request: HttpRequest, obj: Any) -> list[str]:
        return (
            ["decision"] if self.has_change_permission(request, obj) and self.needs_two(request, obj) else []
        )


class _ContractTypeForm(forms.ModelForm):
    decision = decision_for_edits(
        _BOARD,
        _COUNCIL,
        hint=once_live(
            _(
                "New terms wait for a colleague's approval. The Council sets the contribution (FR 13), "
                "and the Board the rest (CR 14.3): save these separately."
            )
        ),
    )


@admin.register(ContractType)
class ContractTypeAdmin(_ContractAdmin):
    form = _ContractTypeForm
    list_display = ["code", "name", "underlying", "tick", "tick_value", "guarantee", "maintenance"]
    search_fields = ["code", "name"]
    inlines = [ContractTermsInline]
    fixed_tick = column(_("Tick"), lambda row: plain(row.tick), "number")
    fixed_tick_value = column(_("tick value"), lambda row: plain(row.tick_value), "number")
    guarantee = column(
        _("Guarantee contribution"),
        lambda row: row.terms_on(clock.today()).guarantee,
        "money",
        needs=["terms"],
    )
    maintenance = column(
        _("Maintenance margin, %"),
        lambda row: plain(row.terms_on(clock.today()).maintenance_pct),
        "number",
        needs=["terms"],
    )

    def get_readonly_fields(self, request: HttpRequest, obj: ContractType | None = None) -> list[str]:
        # Guarantee accounts carry the code, and issued certificates are explained with the tick.
        if obj is None:
            return []
        return ["code", *FIXED_TICK] if obj.series.exists() else ["code"]

    def get_fields(self, request: HttpRequest, obj: ContractType | None = None) -> list[str]:
        tick = FIXED_TICK if obj and obj.series.exists() else ["tick", "tick_value"]
        return ["code", "name", "underlying", *tick, *self.decision_fields(request, obj)]

    def is_relied_on(self, stored: ContractType) -> bool:
        return reliance.is_relied_on(stored)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        if not (change and self.needs_two(request, form.instance)):
            super().save_formset(request, form, formset, change)
            return
        before, after = _edited(form, formset)
        figures = [
            [day, name, new[name]] for name in changes.LABELS for day, new in changes_of(before, after, name)
        ]
        if figures:
            name = figures[0][1]
            asked = (_COUNCIL, "FR 13") if name == "guarantee" else (_BOARD, changes.BOARD_CLAUSES[name])
            decision = decision_in(form, *asked)
            self.propose(
                request, CHANGE_TYPE, contract_type=form.instance, decision=decision, figures=figures
            )
        else:
            super().save_formset(request, form, formset, change)


class SeriesForm(forms.ModelForm):
    decision = decision_for_edits(
        hint=once_live(
            _(
                "New terms wait for a colleague's approval. The Board or the valuation committee sets "
                "limits and rates (CR 8.7, 12.3; PL 18), and the Council moves a held series' execution "
                "(CR 25.1)."
            )
        ),
    )

    def clean_execution_date(self) -> Any:
        day = self.cleaned_data["execution_date"]
        if "execution_date" in self.changed_data and day < days.trading_day():
            raise forms.ValidationError(_("A series can't execute on a day that has passed."))
        for check in PLAUSIBLE_DAYS:
            check(day)
        return day


def _limit_changes(before: list[SeriesTerms], after: list[SeriesTerms]) -> list[Change]:
    by_day = dict(changes_of(before, after, "price_limit", "price_limit_pct"))
    for day, rate in changes_of(before, after, "margin_rate"):
        by_day[day] = {**by_day.get(day, {}), **rate, "ordinary_rate": rate["margin_rate"] is None}
    return [{"valid_from": day, **by_day[day]} for day in sorted(by_day)]


def _listing(series: Series) -> list[tuple[Any, Any]]:
    return [
        (_("Series"), series.code),
        (_("Contract type"), series.contract_type.code),
        (_("first trading day"), series.listed_on),
        (_("Starting price"), plain(series.starting_price)),
    ]


@admin.register(Series)
class SeriesAdmin(_ContractAdmin):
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

    def has_change_permission(self, request: HttpRequest, obj: Series | None = None) -> bool:
        return super().has_change_permission(request, obj) and (obj is None or obj.state == Series.State.LIVE)

    def get_readonly_fields(self, request: HttpRequest, obj: Series | None = None) -> list[str]:
        in_use = obj and reliance.is_in_use(obj)
        return ["code", "contract_type", "listed_on", "started_at"] if in_use else []

    def get_fields(self, request: HttpRequest, obj: Series | None = None) -> list[str]:
        price = "started_at" if self.get_readonly_fields(request, obj) else "starting_price"
        return [
            "code",
            "contract_type",
            "listed_on",
            "execution_date",
            price,
            *self.decision_fields(request, obj),
        ]

    def is_relied_on(self, stored: Series) -> bool:
        return reliance.is_open(stored)

    def save_model(self, request: HttpRequest, obj: Series, form: Any, change: bool) -> None:
        is_moved = change and self.needs_two(request, obj) and "execution_date" in form.changed_data
        if is_moved and reliance.is_held(obj):
            day = hold_back(form, "execution_date")["execution_date"]
            act = END_SERIES if day < obj.execution_date else POSTPONE_EXECUTION
            self.propose(request, act, series=obj, day=day, decision=decision_in(form, _COUNCIL, "CR 25.1"))
        elif is_moved:
            changes.announce_execution_date(obj, form.initial["execution_date"])
        if change:
            self._check_correction(request, obj)
        super().save_model(request, obj, form, change)

    def _check_correction(self, request: HttpRequest, obj: Series) -> None:
        stored = Series.objects.get(pk=obj.pk)
        spreads = SpreadRate.objects.filter(Q(first=obj) | Q(second=obj))
        if obj.contract_type != stored.contract_type and spreads.exists():
            message = _("A spread is made of two different series of one contract type (CR 1.1(30)).")
            raise Refusal("series_in_spread", message)
        if self.needs_two(request, obj):
            for (label, old), (_label, new) in zip(_listing(stored), _listing(obj), strict=True):
                if old != new:
                    changes.announce_correction(obj, label, old, new)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        if not (change and self.needs_two(request, form.instance)):
            super().save_formset(request, form, formset, change)
            moves_limits = {"starting_price", "contract_type"} & set(form.changed_data)
            for each in () if stage.acts_alone(request.user) else formset.forms:
                if each.has_changed() or (moves_limits and each.instance.pk):
                    reliance.require_ordinary_cover(each.instance)
        elif decided := _limit_changes(*_edited(form, formset)):
            decision = decision_in(form, _BOARD, "CR 8.7, 12.3")
            self.propose(request, CHANGE_LIMITS, series=form.instance, decision=decision, changes=decided)
        else:
            super().save_formset(request, form, formset, change)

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


class _SpreadForm(DatedForm):
    decision = decision_for_edits(
        _BOARD,
        hint=once_live(
            _(
                "Once the contract type has members, this needs the Board's decision "
                "and a colleague's approval."
            )
        ),
    )


@admin.register(SpreadRate)
class SpreadRateAdmin(ProposingAdmin):
    write_roles = WRITERS
    form = _SpreadForm
    search_fields = ["first__code", "second__code"]
    list_display = ["first", "second", "rate", "valid_from"]
    list_select_related = ["first", "second"]
    ordering = ["-valid_from", "first__code"]
    fields = list_display

    def get_fields(self, request: HttpRequest, obj: SpreadRate | None = None) -> list[Any]:
        return [*super().get_fields(request, obj), *(["decision"] if self.may_write(request) else [])]

    def save_model(self, request: HttpRequest, obj: SpreadRate, form: Any, change: bool) -> None:
        stored = SpreadRate.objects.get(pk=obj.pk) if change else None
        types = [row.first.contract_type for row in (obj, stored) if row]
        if stage.acts_alone(request.user) or not any(map(reliance.is_relied_on, types)):
            super().save_model(request, obj, form, change)
        elif set(form.changed_data) - {"decision"}:
            entries = {**form.cleaned_data, "decision": decision_in(form, _BOARD, "CR 12.3")}
            self.propose(request, SET_SPREAD, replaces=stored, **entries)
            form.changed_data.clear()
