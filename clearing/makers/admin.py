from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.makers import appointments, billing, reports, states
from clearing.makers.models import Appointment, Condition, DailyReport, MarketState, VolatilityApplication
from clearing.makers.pages import blocks
from clearing.market import days
from clearing.models import Series
from core.admin import ReadOnlyAdmin, StaffPage, column, decision_field, service_action, staff_page
from core.models import Decision
from core.roles import Role, has_role
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, Column, FactRow, Link, ListPage, ServiceFormPage, Table
from members.models import Member

LIVE_SERIES = Series.objects.filter(state=Series.State.LIVE)


class DecisionForm(forms.Form):
    decision = decision_field(Decision.Body.BOARD)


class AppointmentForm(DecisionForm):
    member = forms.ModelChoiceField(Member.objects.filter(status=Member.Status.ACTIVE), label=_("Member"))
    series = forms.ModelChoiceField(LIVE_SERIES, label=_("Series"))
    starts_on = forms.DateField(label=_("First day"))
    field_order = ["member", "series", "starts_on"]


class EndForm(forms.Form):
    ends_on = forms.DateField(label=_("Last day"))


class GrantForm(DecisionForm):
    valid_from = forms.DateField(
        label=_("In force from"), help_text=_("It covers the whole of that day, and is published at once.")
    )


class StateForm(GrantForm):
    series = forms.ModelChoiceField(LIVE_SERIES, label=_("Series"))
    market = forms.ChoiceField(choices=Condition.choices, label=_("Market state"))
    field_order = ["series", "market"]


def _from_today(obj: object) -> dict[str, date]:
    return dict.fromkeys(("starts_on", "ends_on", "valid_from"), days.trading_day())


class OfMakerAdmin(ReadOnlyAdmin):
    list_select_related = ["member", "series"]
    search_fields = ["member__code", "series__code"]


@admin.register(Appointment)
class AppointmentAdmin(OfMakerAdmin):
    write_roles = [Role.MEMBERSHIP, Role.RISK]
    list_display = ["member", "series", "starts_on", "ends_on", "decision"]

    def get_blocks(self, request: HttpRequest, obj: Appointment) -> Iterator[Block]:
        for report in reports.running(obj.member):
            if report.series == obj.series:
                title = Text(_("Required in %(series)s on %(day)s"), series=obj.series.code, day=report.day)
                yield from blocks.report_blocks(report, title)

    @service_action(_("Appoint a market maker"), form=AppointmentForm, row=False, initial=_from_today)
    def appoint(self, request: HttpRequest, **terms: Any) -> Appointment:
        return appointments.appoint(**terms)

    @service_action(
        _("End the appointment"),
        form=EndForm,
        danger=True,
        initial=_from_today,
        available=lambda obj: not obj.ends_on,
    )
    def end(self, request: HttpRequest, obj: Appointment, ends_on: date) -> Appointment:
        return appointments.end(obj, ends_on)


@admin.register(DailyReport)
class DailyReportAdmin(OfMakerAdmin):
    list_display = ["day", "member", "series", "market", "complied", "earned"]
    list_filter = ["day", "market", "series"]
    fields = ["member", "series", "day"]
    complied = column(_("In compliance, %"), "complied_pct", "number")
    earned = column(_("Discount, %"), "discount", "number", working="working")

    def get_blocks(self, request: HttpRequest, obj: DailyReport) -> Iterator[Block]:
        return blocks.report_blocks(obj)


def _tests(obj: VolatilityApplication) -> list[Block]:
    return [blocks.tests_table(obj.tests)]


@admin.register(VolatilityApplication)
class VolatilityApplicationAdmin(OfMakerAdmin):
    write_roles = [Role.RISK]
    list_display = ["made_at", "member", "series", "result", "state"]
    list_filter = ["state"]
    fields = ["member", "series", "made_at", "reason", "decision", "state"]
    result = column(_("Result"), lambda row: blocks.met_badge(row.meets_a_test))

    def get_blocks(self, request: HttpRequest, obj: VolatilityApplication) -> list[Block]:
        return _tests(obj)

    @service_action(
        _("Declare the market volatile"),
        form=GrantForm,
        initial=_from_today,
        summary=_tests,
        available=lambda obj: obj.is_open and obj.meets_a_test,
    )
    def grant(self, request: HttpRequest, obj: VolatilityApplication, **decided: Any) -> MarketState:
        return states.grant(obj, **decided)

    @service_action(
        _("Decline the application"),
        form=DecisionForm,
        summary=_tests,
        danger=True,
        available=states.may_decline,
    )
    def decline(self, request: HttpRequest, obj: VolatilityApplication, decision: Decision) -> None:
        states.decline(obj, decision)


@admin.register(MarketState)
class MarketStateAdmin(ReadOnlyAdmin):
    write_roles = [Role.RISK]
    list_display = ["valid_from", "series", "market", "decision", "published"]
    list_select_related = ["series", "decision", "announcement"]
    search_fields = ["series__code"]
    fields = list_display
    published = column(_("Published"), blocks.published)

    @service_action(
        _("Declare a market state"),
        form=StateForm,
        row=False,
        initial=_from_today,
        summary=lambda obj: [blocks.states_now()],
    )
    def declare(self, request: HttpRequest, **decided: Any) -> MarketState:
        return states.declare(**decided)


@staff_page("futures-fees/", "makers_fees")
class FeesPage(StaffPage, ListPage):
    title = _("Futures fees")
    intro = _("Fees on cleared trades that are still to be invoiced. An invoice follows each month.")
    empty = _("There are no fees to invoice.")
    columns = [
        Column(_("Member"), "member.code"),
        Column(_("Contracts"), "contracts", "number"),
        Column(_("Still to be invoiced"), "amount", "money"),
    ]

    def get_columns(self) -> list[Column]:
        may_invoice = has_role(self.request.user, *InvoiceNow.roles)
        return [*self.columns, *([Column(_("Invoice"), "action")] if may_invoice else [])]

    def get_queryset(self) -> list[dict[str, Any]]:
        by_member = {
            member: list(rows) for member, rows in groupby(billing.accrued(), lambda row: row.member)
        }
        return [
            {
                "member": member,
                "contracts": sum(charge.contracts for charge in charges),
                "amount": sum((charge.amount for charge in charges), ZERO),
                "action": Link(_("Invoice now"), reverse("admin:makers_invoice", args=[member.pk])),
            }
            for member, charges in by_member.items()
        ]


@staff_page("futures-fees/<int:pk>/", "makers_invoice")
class InvoiceNow(StaffPage, ServiceFormPage):
    model = Member
    roles = [Role.CLEARING]
    title = submit_label = _("Invoice now")
    intro = _("For example, when a member is leaving. The monthly invoice takes the days that follow.")
    success_url = reverse_lazy("admin:makers_fees")

    def get_facts(self) -> list[FactRow]:
        total = sum((charge.amount for charge in billing.accrued(self.object)), ZERO)
        return [(_("Member"), str(self.object)), (_("Still to be invoiced"), total, "money")]

    def get_blocks(self) -> list[Block]:
        return [Table(blocks.CHARGE_COLUMNS, billing.accrued(self.object))]

    def perform(self, form: forms.BaseForm) -> Text:
        return Text(_("Invoice %(number)s"), number=billing.invoice_early(self.object).number)
