"""The list of corrections, and the pages that prepare each kind."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

import core.web.converters  # noqa: F401
from clearing.corrections import executed, reopening, voids, withdrawals
from clearing.corrections.remedies import CORRECTORS, Remedy, Terms
from clearing.market import days
from clearing.models import Correction, Series, Session
from clearing.pages.hooks import added_buttons
from core.admin import ReadOnlyAdmin, StaffPage, column, staff_page
from core.admin.fields import ReasonForm
from core.loads.models import Load
from core.web import Block, Button, FactRow, Facts, NumberField, ServiceFormPage
from members.approvals.models import Approval
from members.approvals.wording import once_live


@admin.register(Correction)
class CorrectionAdmin(ReadOnlyAdmin):
    list_display = ["id", "what", "day", "made_at", "preparer", "approver"]
    list_display_links = ["id", "what"]
    list_filter = ["kind", "day"]
    list_select_related = ["approval__prepared_by", "approval__decided_by"]
    fields = ["kind", "day", "made_at", "preparer", "approver", "why", "approval"]
    what = column(_("What"), "approval.effect.title")
    preparer = column(_("Prepared by"), "approval.prepared_by.username")
    approver = column(_("Approved by"), "approval.decided_by.username")
    why = column(_("Reason"), "approval.reason")

    def get_blocks(self, request: HttpRequest, obj: Correction) -> list[Block]:
        return [Facts(map(tuple, obj.approval.effect["facts"]), obj.approval.effect["title"])]

    def get_buttons(self, request: HttpRequest, obj: Correction | None) -> list[Button]:
        if obj:
            return []
        session = Session.objects.filter(state=Session.State.REOPENED).first() or days.last_session()
        return [
            *(added_buttons(session) if session else ()),
            Button(_("Void a trade"), reverse("admin:void_trade"), roles=CORRECTORS),
            Button(_("Correct a final price"), reverse("admin:correct_final_price"), roles=CORRECTORS),
        ]


_PRIVATE = _("Members do not see it.")


class _VoidForm(ReasonForm):
    trade = forms.CharField(label=_("Trade id"), max_length=40)

    field_order = ["trade"]


class _FinalPriceForm(ReasonForm):
    series = forms.ModelChoiceField(
        Series.objects.filter(state=Series.State.EXECUTED).order_by("-execution_date"),
        to_field_name="code",
        label=_("Series"),
    )
    price = NumberField(label=_("Corrected final price"))

    field_order = ["series", "price"]


class _CorrectionPage(StaffPage, ServiceFormPage):
    roles = CORRECTORS
    remedy: Remedy
    form_class: type[forms.BaseForm] = ReasonForm.adapted(_PRIVATE)
    intro = once_live(
        _("You will see each member's change first. Nothing changes until a colleague approves it.")
    )
    submit_label = _("Show the change")
    success_message = _("Prepared.")
    cancel_url = reverse_lazy("admin:clearing_correction_changelist")

    def terms(self, entries: dict[str, Any]) -> Terms:
        raise NotImplementedError

    def get_initial(self) -> dict[str, object]:
        return {name: self.request.GET.get(name, "").replace("\0", "") for name in ("trade", "series")}

    def review(self, form: forms.BaseForm) -> list[tuple[Any, ...]]:
        effect = self.remedy.preview(self.terms(form.cleaned_data))
        return [(_("What"), effect.title), *effect.facts]

    def perform(self, form: forms.BaseForm) -> Approval:
        user: Any = self.request.user
        return self.remedy.prepare(user, self.terms(form.cleaned_data), form.cleaned_data["reason"], self.key)


@staff_page("corrections/loads/<int:pk>/withdraw/", "withdraw_load")
class WithdrawLoad(_CorrectionPage):
    title = _("Withdraw the file")
    remedy = withdrawals.WITHDRAWAL

    def get_object(self) -> Load:
        return get_object_or_404(Load, pk=self.kwargs["pk"])

    def get_facts(self) -> list[FactRow]:
        return [(_("File"), self.object.name), (_("Received"), self.object.received_at)]

    def terms(self, entries: dict[str, Any]) -> Terms:
        return withdrawals.terms_for(self.object)


@staff_page("corrections/void/", "void_trade")
class VoidTrade(_CorrectionPage):
    title = _("Void a trade")
    remedy = voids.VOID
    form_class = _VoidForm.adapted(_PRIVATE)

    def terms(self, entries: dict[str, Any]) -> Terms:
        return voids.terms_for(entries["trade"])


@staff_page("corrections/final-price/", "correct_final_price")
class CorrectFinalPrice(_CorrectionPage):
    title = _("Correct a final price")
    remedy = executed.FINAL_PRICE
    form_class = _FinalPriceForm.adapted(_PRIVATE)

    def terms(self, entries: dict[str, Any]) -> Terms:
        return executed.terms_for(entries["series"].code, entries["price"])


class _DayPage(_CorrectionPage):
    def get_facts(self) -> list[FactRow]:
        return [(_("Trading day"), self.kwargs["day"])]

    def terms(self, entries: dict[str, Any]) -> Terms:
        return reopening.terms_for(self.kwargs["day"])


@staff_page("corrections/<isoday:day>/reopen/", "reopen_day")
class ReopenDay(_DayPage):
    title = _("Reopen the day")
    remedy = reopening.REOPENING


@staff_page("corrections/<isoday:day>/clear-again/", "clear_again")
class ClearAgain(_DayPage):
    title = _("Clear the day again")
    remedy = reopening.CLEARING_AGAIN
