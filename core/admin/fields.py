"""Form fields that many of the staff's actions share."""

from typing import Any

from django import forms
from django.urls import reverse_lazy
from django.utils.functional import lazy
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from unfold.widgets import UnfoldAdminSelectWidget

from core.models import Decision
from core.rules.text import Words


def decision_field(*bodies: str, hint: Words = "", required: bool = True) -> Any:
    """A minuted decision of one of `bodies`, or of any, with a link for recording a new one."""
    decisions = Decision.objects.filter(body__in=bodies or Decision.Body.values)
    help_text = lazy(format_html, SafeString)(
        '{} <a class="k-link" href="{}">{}</a>',
        hint,
        reverse_lazy("admin:core_decision_add"),
        _("Record a new decision"),
    )
    return forms.ModelChoiceField(decisions, label=_("Decision"), help_text=help_text, required=required)


def decision_for_edits(*bodies: str, hint: Words) -> Any:
    """For a row's edit form, where only some changes need one."""
    field = decision_field(*bodies, hint=hint, required=False)
    field.widget = UnfoldAdminSelectWidget(choices=field.choices)
    return field


def _reason_field(hint: StrOrPromise = "", max_length: int = 300) -> forms.CharField:
    return forms.CharField(label=_("Reason"), max_length=max_length, help_text=hint)


class ReasonForm(forms.Form):
    reason = _reason_field()

    @classmethod
    def adapted(cls, hint: StrOrPromise = "", max_length: int = 300) -> type[forms.Form]:
        """The same form, with a hint under the reason or another limit on its length."""
        return type(cls.__name__, (cls,), {"reason": _reason_field(hint, max_length)})


class ReasonForMemberForm(ReasonForm):
    reason = _reason_field(_("The member will see this."), 500)


class BoardForm(forms.Form):
    decision = decision_field(Decision.Body.BOARD)


class CouncilForm(forms.Form):
    decision = decision_field(Decision.Body.COUNCIL)
