"""What the staff's corrections share: their forms, and the effect shown before one is prepared."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core.admin import service_action
from core.admin.fields import ReasonForm
from core.web import NumberField
from core.web.outcomes import form_key
from members.approvals.proposing import show
from members.approvals.wording import once_live
from members.signed_in import SignedInRequest
from repo.admin.forms import ReportForm
from repo.corrections import depository
from repo.models import Deal, Instruction

SECOND_PERSON = once_live(_("Nothing changes until a colleague approves it."))


class PaymentForm(ReasonForm):
    day = forms.DateField(label=_("Date"))
    per_security = NumberField(label=_("paid on each security"), decimal_places=4)
    withholding_pct = NumberField(label=_("withheld, %"), decimal_places=4)

    field_order = ["day", "per_security", "withholding_pct"]


class _ReportForm(ReasonForm, ReportForm):
    outcome = forms.ChoiceField(label=_("Result"), choices=depository.OUTCOMES)

    field_order = ["outcome", "at_fault", "settled_at", "compensation_unpaid"]


class CorrectsReports:
    """For the admins of instructions and of deals."""

    @service_action(
        _("Correct the depository's report"),
        form=_ReportForm,
        intro=SECOND_PERSON,
        available=depository.is_correctable,
        summary=lambda row: [(_("On record"), depository.on_record(row).words())],
        review=lambda row, reason, **entries: depository.effect(row, depository.Report(**entries)).facts,
    )
    def correct_report(
        self, request: SignedInRequest, obj: Instruction | Deal, reason: str, **entries: Any
    ) -> HttpResponse:
        report = depository.Report(**entries)
        return show(request, depository.prepare(obj, request.user, report, reason, form_key(request)))
