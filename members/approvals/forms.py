from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import formats
from core.web import MoneyField
from members.announcements import publishing
from members.approvals import postings


class AccountField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj} · {formats.tenge(abs(obj.balance))}"


class PostingForm(forms.Form):
    source = AccountField(postings.accounts(), label=_("From account"))
    target = AccountField(postings.accounts(), label=_("To account"))
    amount = MoneyField(label=_("Amount"))
    wording = forms.CharField(
        label=_("Wording on statements"),
        max_length=200,
        help_text=_("Each member concerned reads this, so name no member."),
    )
    reason = forms.CharField(label=_("Reason"), max_length=300, help_text=_("Only staff read this."))


class SettingForm(forms.Form):
    value = forms.CharField(label=_("New value"), max_length=300)
    valid_from = forms.DateField(label=_("In force from"))
    source = forms.CharField(
        label=_("Source"), max_length=300, help_text=_("The decision or document that sets the new value.")
    )

    def __init__(self, *args: Any, notice: str | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if notice:
            self.fields["announcement"] = forms.ModelChoiceField(
                publishing.standing().filter(kind=notice),
                label=_("Already announced in"),
                required=False,
                help_text=_("If none is chosen, the notice period runs from the day of approval."),
            )
