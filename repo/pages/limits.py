"""A firm's own limits on its dealers. Its administrator sets them."""

from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.rules.money import ZERO
from core.web import Block, Button, Column, Facts, MemberPage, MoneyField, ServiceFormPage, Table
from members.models import Member
from repo.trading import limits


class Limits(MemberPage):
    title = _("Dealing limits")
    intro = _(
        "Offers and orders keep within these. No other member sees them, or learns that it was passed over."
    )
    buttons = [Button(_("Set a limit"), reverse_lazy("repo:set_limit"), primary=True, roles=limits.SETTERS)]

    def get_blocks(self) -> list[Block]:
        standing = list(limits.limits_of(self.member))
        largest = next((row.amount for row in standing if row.counterparty is None), None)
        used = limits.used_by_counterparty(self.member)
        rows = [
            (row.counterparty.code, row.amount, used[row.counterparty.pk])
            for row in standing
            if row.counterparty
        ]
        columns = [
            Column(_("Counterparty"), 0),
            Column(_("Limit"), 1, "money"),
            Column(_("In live deals"), 2, "money"),
            Column(_("remaining"), lambda row: max(row[1] - row[2], ZERO), "money"),
        ]
        label = _("Largest order")
        return [
            Facts([(label, _("no limit")) if largest is None else (label, largest, "money")]),
            Table(columns, rows, empty=_("No counterparty has a limit.")),
        ]


class _LimitForm(forms.Form):
    counterparty = forms.ModelChoiceField(
        Member.objects.filter(repo_admitted=True),
        to_field_name="code",
        widget=forms.TextInput,
        label=_("Counterparty"),
        required=False,
        help_text=_("Its code. Leave it empty to set the largest order."),
    )
    amount = MoneyField(
        label=_("Limit"),
        required=False,
        min_value=0,
        help_text=_("Zero stops all dealing. Leave it empty to lift the limit."),
    )


class SetLimit(MemberPage, ServiceFormPage):
    roles = limits.SETTERS
    title = submit_label = _("Set a limit")
    form_class = _LimitForm
    success_url = reverse_lazy("repo:limits")

    def perform(self, form: _LimitForm) -> None:
        user: Any = self.request.user
        limits.set_limit(user, **form.cleaned_data)
