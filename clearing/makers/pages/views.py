from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django import forms
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.makers import billing, reports, states
from clearing.makers.models import Appointment, DailyReport, VolatilityApplication
from clearing.makers.pages import blocks
from clearing.makers.rule_settings import FEE
from clearing.models import Series
from core.roles import SIGNATORIES, Role
from core.rules.money import ZERO
from core.rules.text import Input, Text
from core.web import (
    Block,
    Button,
    Column,
    DateRangeFilter,
    DetailPage,
    ListPage,
    MemberPage,
    Note,
    PublicPage,
    ServiceFormPage,
    Stat,
    Stats,
    Table,
    action,
)

APPLICANTS = (Role.OPERATOR, *SIGNATORIES)
DAY_COLUMN = Column(_("Trading day"), "day", "date", link=True)


class Overview(MemberPage):
    title = _("Market making")
    intro = _("The day's figures are provisional until the clearing session.")
    buttons = [
        Button(_("Apply for a volatile market"), reverse_lazy("makers:apply"), primary=True, roles=APPLICANTS)
    ]

    def get_blocks(self) -> Iterator[Block]:
        for report in reports.running(self.member):
            title = Text(_("Required in %(series)s on %(day)s"), series=report.series.code, day=report.day)
            yield from blocks.report_blocks(report, title)
        if latest := DailyReport.objects.filter(member=self.member).select_related("series")[:10]:
            columns = [DAY_COLUMN, *blocks.REPORT_COLUMNS]
            yield Table(columns, latest, _("Daily reports"), more=reverse("makers:reports"))
        if made := VolatilityApplication.objects.filter(member=self.member).select_related("series"):
            columns = [
                Column(_("Made"), "made_at", "moment", link=True),
                Column(_("Series"), "series.code"),
                Column(_("State"), "state", "state"),
            ]
            yield Table(columns, made, _("Applications for a volatile market"))
        yield Table(
            [
                Column(_("Series"), "series.code"),
                Column(_("First day"), "starts_on", "date"),
                Column(_("Last day"), lambda row: row.ends_on or row.series.last_trading_day, "date"),
            ],
            Appointment.objects.filter(member=self.member).select_related("series"),
            _("Appointments"),
            _("You are not a market maker in any series."),
        )


class Reports(MemberPage, ListPage):
    model = DailyReport
    title = _("Daily reports")
    columns = [DAY_COLUMN, *blocks.REPORT_COLUMNS]
    search = ["series__code"]
    filters = [DateRangeFilter("day")]
    related = ["series"]

    def get_queryset(self) -> Any:
        return super().get_queryset().defer("gaps")


class Report(MemberPage, DetailPage):
    model = DailyReport
    show_history = False

    def get_queryset(self) -> Any:
        return DailyReport.with_replaced.filter(member=self.member)

    def get_blocks(self) -> Iterator[Block]:
        if hasattr(self.object, "replacement"):
            yield Note(_("The day was cleared again, and a new report has replaced this one."), "warn")
        yield from blocks.report_blocks(self.object)


class ApplicationForm(forms.Form):
    series = forms.ModelChoiceField(Series.objects.none(), label=_("Series"), empty_label=None)
    reason = forms.CharField(label=_("Reason"), max_length=500, required=False)

    def __init__(self, *args: Any, quoted: list[Series], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["series"]
        field.queryset = Series.objects.filter(pk__in=[series.pk for series in quoted])


class Apply(MemberPage, ServiceFormPage):
    roles = APPLICANTS
    title = submit_label = _("Apply for a volatile market")
    intro = _("Tests of a volatile market: one is enough (MM 3.3)")
    form_class = ApplicationForm

    @cached_property
    def tests(self) -> dict[Series, list[dict[str, object]]]:
        return states.tests_by_series(self.member)

    def quoted(self) -> list[Series]:
        return list(self.tests)

    def get_form_kwargs(self) -> dict[str, object]:
        return {"quoted": self.quoted()}

    def get_blocks(self) -> list[Block]:
        return [blocks.tests_table(tests, series.code) for series, tests in self.tests.items()]

    def perform(self, form: ApplicationForm) -> VolatilityApplication:
        return states.apply(self.member, **form.cleaned_data)


class Application(MemberPage, DetailPage):
    model = VolatilityApplication
    title = _("Application for a volatile market")

    def get_facts(self) -> list[Input]:
        row = self.object
        return [
            (_("Series"), row.series.code),
            (_("Made"), row.made_at),
            (_("Reason"), row.reason or None),
            (_("Decision"), row.decision and str(row.decision)),
        ]

    def get_tables(self) -> list[Table]:
        return [blocks.tests_table(self.object.tests)]

    @action(_("Withdraw the application"), roles=APPLICANTS, available=lambda row: row.is_open, danger=True)
    def withdraw(self) -> None:
        states.withdraw(self.object)


class Fees(MemberPage, ListPage):
    title = _("Futures fees")
    intro = _("Fees on cleared trades that are still to be invoiced. An invoice follows each month.")
    columns = blocks.CHARGE_COLUMNS
    buttons = [Button(_("Invoices"), reverse_lazy("members:invoices"))]
    empty = _("There are no fees to invoice.")

    def get_queryset(self) -> list[billing.Charge]:
        return billing.accrued(self.member)[::-1]

    def get_blocks(self) -> list[Block]:
        total = sum((charge.amount for charge in self.rows), ZERO)
        rate = Stat(_("Fee per contract"), FEE.current(), "number")
        return [Stats([Stat(_("Still to be invoiced"), total, "money"), rate])]


class MarketStates(PublicPage, ListPage):
    title = _("Market states")
    intro = _("A series' market is normal unless the Board has declared it volatile (MM 3).")
    columns = [
        Column(_("In force from"), "valid_from", "date"),
        Column(_("Series"), "series.code"),
        blocks.MARKET,
        Column(_("Decision"), lambda row: str(row.decision)),
        Column(
            _("Published"),
            "announcement.published_at",
            "moment",
            link=lambda row: row.announcement.get_absolute_url(),
        ),
    ]
    search = ["series__code"]
    filters = [DateRangeFilter("valid_from")]
    empty = _("The Board has declared no change of state.")

    def get_queryset(self) -> Any:
        return states.history()

    def get_blocks(self) -> list[Block]:
        return [blocks.states_now()]
