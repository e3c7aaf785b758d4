from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Decision
from core.web import Button


def decision_field(body: Decision.Body) -> "forms.ModelChoiceField[Decision]":
    return forms.ModelChoiceField(Decision.objects.filter(body=body), label=_("decision"))


def upload_button(label: Any, kind: str, roles: list[Any]) -> Button:
    return Button(label, f"{reverse('admin:load_upload')}?kind={kind}", icon="upload", roles=roles)


def list_button(label: Any, model: str) -> Button:
    return Button(label, reverse(f"admin:repo_{model}_changelist"))
