"""Guarantee calls, the reserve fund, and penalties that the exchange pays."""

from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from clearing.defaults.admin import forms
from clearing.defaults.approvals import ADD_TO_RESERVE, EXCHANGE_PENALTY, ROLES
from clearing.defaults.models import ExchangePenalty, GuaranteeCall, ReserveContribution
from core.admin import ReadOnlyAdmin, column, service_action
from core.web.outcomes import form_key
from members import ledger
from members.approvals import services as approvals
from members.approvals.proposing import propose
from members.approvals.wording import once_live, outcome_of
from members.signed_in import SignedInRequest


@admin.register(GuaranteeCall)
class GuaranteeCallAdmin(ReadOnlyAdmin):
    list_display = fields = readonly_fields = [
        "member",
        "fund",
        "called",
        "remaining",
        "issued_at",
        "due",
        "state",
    ]
    list_filter = ["state", "fund"]
    list_select_related = ["member"]
    search_fields = ["member__code"]
    called = column(_("Called"), "amount", "money", working="working")
    due = column(_("Due"), "deadline", "moment")


@admin.register(ReserveContribution)
class ReserveContributionAdmin(ReadOnlyAdmin):
    write_roles = ROLES
    list_display = fields = readonly_fields = ["day", "added", "source", "state"]
    list_select_related = ["decision"]
    added = column(_("Amount"), "amount", "money", working="working")
    source = column(_("Source"), lambda row: str(row.decision) if row.decision else _("Futures fees"))

    @service_action(
        _("Add a one-off contribution"),
        form=forms.ContributionForm,
        row=False,
        summary=lambda _row: [(_("Reserve fund"), ledger.reserve_fund().balance, "money")],
        review=lambda _row, amount, **entries: [
            (_("Added to the reserve fund"), amount, "money"),
            (_("The fund will then hold"), ledger.reserve_fund().balance + amount, "money"),
        ],
        intro=_("It is booked when the members' notice has run out (FR 4)."),
    )
    def contribute(self, request: SignedInRequest, **entries: Any) -> Any:
        return propose(request, ADD_TO_RESERVE, **entries)


@admin.register(ExchangePenalty)
class ExchangePenaltyAdmin(ReadOnlyAdmin):
    write_roles = EXCHANGE_PENALTY.roles
    search_fields = ["member__code", "member__name"]
    list_display = fields = readonly_fields = ["member", "series", "breach_on", "claimed", "paid", "paid_on"]
    list_select_related = ["member", "series"]
    paid = column(_("Paid"), "amount", "money", working="working")

    @service_action(
        _("Prepare a penalty"),
        form=forms.ExchangePenaltyForm,
        row=False,
        intro=once_live(
            _("It is capped at the series' fees (CR 28). No money moves until a colleague approves it.")
        ),
    )
    def prepare(self, request: SignedInRequest, member: Any, series: Any, reason: str, **claim: Any) -> Any:
        terms = {"member": member.pk, "series": series.pk, **claim}
        return outcome_of(
            approvals.prepare(EXCHANGE_PENALTY, request.user, terms, reason, key=form_key(request))
        )
