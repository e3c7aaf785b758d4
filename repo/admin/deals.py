from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, ReadOnlyInline, StaffPage, decision_field, service_action, staff_page
from core.models import Decision
from core.roles import Role
from core.web import Block, Button, DetailPage, Facts, MoneyField, Stats
from members.approvals.proposing import propose
from repo import blocks, certificates
from repo.admin.corrections import CorrectsReports
from repo.admin.forms import list_button
from repo.approvals import AWARD_DAMAGES, EXPEL
from repo.checks import passes
from repo.market import sanctions
from repo.models import Deal, Fault, Instruction, Party, Sanction, Side
from repo.models.fields import number_in_sql
from repo.settlement import reports


class FailureForm(forms.Form):
    at_fault = forms.ChoiceField(label=_("at fault"), choices=[("", "—"), *Fault.choices])


class DamagesForm(forms.Form):
    amount = MoneyField(label=_("Amount"))
    basis = forms.CharField(label=_("Basis"), max_length=200)


class SanctionForm(forms.Form):
    side = forms.ChoiceField(label=_("side"), choices=[("", "—"), *Side.choices])
    kind = forms.ChoiceField(label=_("Kind"), choices=Sanction.Kind.choices)
    decision = decision_field(Decision.Body.COUNCIL)
    complaint = forms.CharField(label=_("complaint"), max_length=300, required=False)


def deal_summary(deal: Deal) -> list[Any]:
    return [(_("Seller"), deal.seller.code), (_("Buyer"), deal.buyer.code), *blocks.headline(deal)]


class PartyInline(ReadOnlyInline):
    model = Party
    fields = ["side", "member", "account", "commission_agreement", "client_order", "ready_at", "at_fault"]


class InstructionInline(ReadOnlyInline):
    model = Instruction
    fields = readonly_fields = ["kind", "value_date", "amount", "state"]
    show_change_link = True


@admin.register(Deal)
class DealAdmin(CorrectsReports, ReadOnlyAdmin):
    write_roles = [Role.CLEARING]
    list_display = [
        "__str__",
        "method",
        "seller",
        "buyer",
        "security",
        "opening_amount",
        "rate",
        "closing_date",
        "state",
    ]
    list_filter = ["state", "method", "security"]
    search_fields = ["reference", "seller__code", "buyer__code", "security__code"]
    fields = readonly_fields = ["method", "state", "seller", "buyer", "concluded_at", "ended_on"]
    inlines = [PartyInline, InstructionInline]
    view_on_site = False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Deal]:
        return super().get_queryset(request).annotate(reference=number_in_sql("RP-"))

    def get_blocks(self, request: HttpRequest, obj: Deal) -> list[Block]:
        return [
            *blocks.notes(obj),
            Stats(blocks.headline(obj)),
            Facts([*blocks.quoted(obj), *blocks.conditions(obj)]),
            *blocks.cover_chart(obj),
            *blocks.tables(obj, lambda claim: reverse("admin:repo_claim_change", args=[claim.pk])),
        ]

    def get_buttons(self, request: HttpRequest, obj: Deal | None) -> list[Button]:
        if obj is None:
            return [list_button(_("Sanctions"), "sanction")]
        certificate = Button(
            _("Certificate"), reverse("admin:repo_certificate", args=[obj.pk]), icon="download"
        )
        return [certificate, *super().get_buttons(request, obj)]

    @service_action(
        _("Record that the leg failed"),
        form=FailureForm,
        danger=True,
        summary=deal_summary,
        available=lambda deal: passes(reports.check_failure, deal),
    )
    def fail(self, request: HttpRequest, obj: Deal, at_fault: str) -> None:
        reports.fail_due_leg(obj, at_fault)

    @service_action(
        _("Record damages"),
        form=DamagesForm,
        summary=deal_summary,
        available=lambda deal: deal.is_direct and deal.state == Deal.State.CLOSING_FAILED,
    )
    def damages(self, request: HttpRequest, obj: Deal, amount: Decimal, basis: str) -> Any:
        return propose(request, AWARD_DAMAGES, deal=obj, amount=amount, basis=basis)

    @service_action(
        _("Record the Council's sanction"),
        form=SanctionForm,
        roles=[Role.MEMBERSHIP],
        danger=True,
        summary=deal_summary,
    )
    def sanction(self, request: HttpRequest, obj: Deal, side: str, **entries: Any) -> Any:
        if entries["kind"] == Sanction.Kind.FINE:
            return sanctions.impose(obj, getattr(obj, side), **entries)
        return propose(request, EXPEL, deal=obj, member=getattr(obj, side), **entries)


@staff_page("repo-certificates/<int:pk>.pdf", "repo_certificate")
class ExchangeCopy(StaffPage, DetailPage):
    model = Deal

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return certificates.as_pdf(self.object, list(self.object.parties.all()))
