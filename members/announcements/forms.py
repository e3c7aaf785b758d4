from django import forms
from django.utils.translation import gettext_lazy as _

from core.admin import decision_field
from core.admin.fields import ReasonForm
from core.models import ForceMajeure
from members.announcements.models import Announcement

Kind = Announcement.Kind


class AnnouncementForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[choice for choice in Kind.choices if choice[0] != Kind.FORCE_MAJEURE]
    )
    title = forms.CharField(label=_("Title"), max_length=200)
    body = forms.CharField(
        label=_("Text"),
        max_length=50_000,
        widget=forms.Textarea,
        help_text=_("For a change to the rules, give its full text."),
    )
    effective_on = forms.DateField(label=_("In force from"), required=False)
    decision = decision_field(required=False)
    is_public = forms.BooleanField(label=_("Show it on the public page too"), required=False, initial=True)


WithdrawalForm = ReasonForm.adapted(_("Members read this."))


class ForceMajeureForm(forms.Form):
    ground = forms.ChoiceField(label=_("Ground"), choices=ForceMajeure.Ground.choices)
    began_at = forms.DateTimeField(label=_("Began"))
    ended_at = forms.DateTimeField(label=_("Ended"), required=False)
    description = forms.CharField(
        label=_("What happened"),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("This is published, so name no member."),
    )
    evidence = forms.CharField(
        label=_("Evidence"),
        max_length=2000,
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("The document's issuer, number and date. Only the payment system's may follow later."),
    )


class EndForm(forms.Form):
    ended_at = forms.DateTimeField(label=_("Ended"))


class EvidenceForm(forms.Form):
    evidence = forms.CharField(label=_("Evidence"), max_length=2000, widget=forms.Textarea({"rows": 3}))
