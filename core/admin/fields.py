"""Form fields that many of the staff's actions share."""

from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.functional import lazy
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from core.models import Decision


def decision_field(*bodies: str, hint: Any = "", required: bool = True) -> Any:
    """A minuted decision of one of `bodies`, or of any, with a link for recording a new one."""
    decisions = Decision.objects.filter(body__in=bodies or Decision.Body.values)
    help_text = lazy(format_html, SafeString)(
        '{} <a href="{}">{}</a>', hint, reverse_lazy("admin:core_decision_add"), _("Record a new decision")
    )
    return forms.ModelChoiceField(decisions, label=_("Decision"), help_text=help_text, required=required)


class BoardForm(forms.Form):
    decision = decision_field(Decision.Body.BOARD)


class CouncilForm(forms.Form):
    decision = decision_field(Decision.Body.COUNCIL)
