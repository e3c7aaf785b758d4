from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core.roles import Role, roles_of
from members.access import second_factor, tokens
from members.models import User


def code_field(help_text: Any = "") -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "none"})
    return forms.CharField(label=_("One-time code"), max_length=40, widget=widget, help_text=help_text)


def roles_field(roles: Any, help_text: Any = "") -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=_("Roles"),
        choices=[(role.value, role.label) for role in Role if role in roles],
        widget=forms.CheckboxSelectMultiple,
        help_text=help_text,
    )


class CodeForm(forms.Form):
    """Asks for a one-time code, last, if the user has set up two-step sign-in."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if second_factor.device_of(user):
            self.fields["code"] = code_field(_("Six digits from your authenticator app, or a recovery code."))

    def clean(self) -> None:
        # A code works once, so it is not spent on a form that has other faults.
        asked = "code" in self.fields and not self.errors
        if asked and not second_factor.accepts(self.user, self.cleaned_data.pop("code")):
            self.add_error("code", second_factor.WRONG_CODE)


class EnrolForm(forms.Form):
    code = code_field(_("The six digits that the app now shows."))


class LanguageForm(forms.Form):
    language = forms.ChoiceField(label=_("Language of pages and e-mail"), choices=settings.LANGUAGES)


class ForgottenPasswordForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"), max_length=254)


class ProgramTokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=80, help_text=_("Which program will use it."))
    days = forms.IntegerField(label=_("Days valid"), min_value=1, max_value=tokens.LONGEST_DAYS, initial=90)
    may_write = forms.BooleanField(label=_("May make changes, as well as read"), required=False)


class TokenForm(CodeForm, ProgramTokenForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["roles"] = roles_field(roles_of(self.user), _("Give it only what the program needs."))
        self.order_fields(["name", "roles", "may_write", "days"])
