"""Issuers' payments and decisions."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from core.admin import ModelAdmin, service_action
from core.admin.fields import ReasonForm
from core.refusals import Refusal
from core.web.outcomes import form_key
from members.approvals.proposing import show
from members.signed_in import SignedInRequest
from repo.admin.corrections import SECOND_PERSON, PaymentForm
from repo.admin.securities import KEEPERS
from repo.corrections import issuers
from repo.market import corporate_actions, doubts
from repo.models import CorporateAction


class _ActionForm(forms.ModelForm):
    is_checked = forms.BooleanField(
        label=_("I have checked the figure"),
        required=False,
        widget=UnfoldBooleanWidget,
        help_text=_("Needed only after a warning."),
    )


@admin.register(CorporateAction)
class CorporateActionAdmin(ModelAdmin):
    """One person can change it until it has reached the deals. After that it takes two."""

    form = _ActionForm
    write_roles = KEEPERS
    allow_delete = True
    in_menu = False
    list_display = [
        "security",
        "kind",
        "day",
        "per_security",
        "withholding_pct",
        "applied_at",
        "withdrawn_at",
    ]
    list_filter = ["kind", "day"]
    search_fields = ["security__code"]

    def get_fields(self, request: HttpRequest, obj: CorporateAction | None = None) -> list[Any]:
        may_save = self.has_change_permission(request, obj)
        return [name for name in super().get_fields(request, obj) if may_save or name != "is_checked"]

    def has_change_permission(self, request: HttpRequest, obj: CorporateAction | None = None) -> bool:
        return super().has_change_permission(request, obj) and not (
            obj and (obj.applied_at or obj.withdrawn_at)
        )

    def has_delete_permission(self, request: HttpRequest, obj: CorporateAction | None = None) -> bool:
        return self.has_change_permission(request, obj) and not (obj and obj.scheduled_for)

    def save_model(self, request: HttpRequest, obj: CorporateAction, form: Any, change: bool) -> None:
        # Saving a coupon as it is must not part it from the bond's terms.
        if change and set(form.changed_data) <= {"is_checked"}:
            return
        if not form.cleaned_data["is_checked"] and (doubt := doubts.about_payment(obj)):
            message = _("%(doubt)s If it is right, tick “I have checked the figure” and save again.")
            raise Refusal("unusual_payment", message, doubt=doubt)
        corporate_actions.register(obj)

    @service_action(
        _("Correct the payment"),
        form=PaymentForm,
        intro=SECOND_PERSON,
        available=issuers.is_correctable,
        initial=lambda row: asdict(issuers.Payment.of(row)),
        review=lambda row, reason, **entries: issuers.payment_effect(row, issuers.Payment(**entries)).facts,
    )
    def correct(
        self, request: SignedInRequest, obj: CorporateAction, reason: str, **entries: Any
    ) -> HttpResponse:
        payment = issuers.Payment(**entries)
        return show(request, issuers.prepare_payment(obj, request.user, payment, reason, form_key(request)))

    @service_action(
        _("Withdraw the payment"),
        form=ReasonForm,
        intro=SECOND_PERSON,
        danger=True,
        available=issuers.is_correctable,
        review=lambda row, reason: issuers.payment_effect(row, None).facts,
    )
    def withdraw(self, request: SignedInRequest, obj: CorporateAction, reason: str) -> HttpResponse:
        return show(request, issuers.prepare_payment(obj, request.user, None, reason, form_key(request)))
