from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.rules.text import Words
from core.web import Button
from repo.models import Fault
from repo.settlement import reports


def upload_button(label: Words, kind: str, roles: list[Any]) -> Button:
    return Button(label, f"{reverse('admin:load_upload')}?kind={kind}", icon="upload", roles=roles)


def list_button(label: Words, model: str) -> Button:
    return Button(label, reverse(f"admin:repo_{model}_changelist"))


class ReportForm(forms.Form):
    outcome = forms.ChoiceField(label=_("Result"), choices=reports.OUTCOMES)
    at_fault = forms.ChoiceField(label=_("at fault"), choices=[("", "—"), *Fault.choices], required=False)
    settled_at = forms.DateTimeField(label=_("settled at"), required=False)
    compensation_unpaid = forms.BooleanField(label=_("compensation was not returned"), required=False)
