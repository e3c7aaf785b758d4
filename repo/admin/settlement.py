from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.admin import ReadOnlyAdmin, column, service_action
from core.roles import STAFF_ROLES, Role
from core.web import Block, Button, Stats
from core.web.outcomes import form_key
from repo import blocks
from repo.admin.corrections import CorrectsReports
from repo.admin.forms import ReportForm, upload_button
from repo.loaders import REPORT_SENDERS
from repo.models import Claim, Instruction
from repo.models.fields import number_in_sql
from repo.pages.forms import ReceiptForm
from repo.settlement import claims, instructions, reports


class DayForm(forms.Form):
    day = forms.DateField(label=_("settlement date"), initial=clock.today)


def _summary(row: Instruction) -> list[Any]:
    return [
        (_("Deal"), row.deal.number),
        (_("Kind"), row.get_kind_display()),
        (_("payer"), str(row.payer)),
        (_("payee"), str(row.payee)),
        (_("Amount"), row.amount, "money"),
    ]


@admin.register(Instruction)
class InstructionAdmin(CorrectsReports, ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = ["__str__", "kind", "deal", "value_date", "payer", "payee", "amount", "state"]
    list_filter = ["state", "kind"]
    search_fields = ["reference", "payer__number", "payee__number"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Instruction]:
        return super().get_queryset(request).annotate(reference=number_in_sql("CD-"))

    def get_buttons(self, request: HttpRequest, obj: Instruction | None) -> list[Button]:
        upload = [] if obj else [upload_button(_("Load reports"), "depository-reports", REPORT_SENDERS)]
        return [*upload, *super().get_buttons(request, obj)]

    @service_action(
        _("Enter the depository's report"),
        form=ReportForm,
        summary=_summary,
        available=lambda row: row.state == Instruction.State.AWAITING,
    )
    def report(self, request: HttpRequest, obj: Instruction, **entries: Any) -> None:
        reports.record(obj, **entries)

    @service_action(_("File for the depository"), form=DayForm, row=False, roles=STAFF_ROLES, icon="download")
    def day_file(self, request: HttpRequest, day: date) -> HttpResponse:
        return instructions.as_file(day)


@admin.register(Claim)
class ClaimAdmin(ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = [
        "__str__",
        "deal",
        "kind",
        "debtor",
        "creditor",
        "amount",
        "outstanding",
        "due_at",
        "state",
    ]
    list_filter = ["state", "kind"]
    search_fields = ["debtor__code", "creditor__code"]
    fields = readonly_fields = ["deal", "kind", "debtor", "creditor", "raised_at", "due_at", "state"]
    outstanding = column(_("Outstanding"), "balance.total", "money", needs=["payments"])
    view_on_site = False

    def get_blocks(self, request: HttpRequest, obj: Claim) -> list[Block]:
        return [Stats(blocks.claim_stats(obj)), blocks.claim_payments(obj)]

    @service_action(
        _("Record money received"),
        form=ReceiptForm,
        summary=blocks.claim_stats,
        available=lambda claim: claim.state == Claim.State.UNPAID,
    )
    def receive(self, request: HttpRequest, obj: Claim, **entries: Any) -> None:
        claims.receive(obj, form_key(request), **entries)
