from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm
from django.utils.translation import gettext_lazy as _

from core.roles import MEMBER_ROLES, Role, roles_of
from members.access import people, second_factor, tokens
from members.models import Member, User

_UNREADABLE = _(
    "The portal lacks the key that it needs to check your app's codes. "
    "Use a recovery code, and tell the exchange."
)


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
            device = second_factor.device_of(self.user)
            self.add_error(
                "code", _UNREADABLE if device and not device.is_readable else second_factor.WRONG_CODE
            )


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


FIRM_ROLES_HELP = _(
    "Every role may read. An operator prepares orders and signatories sign them, "
    "so a person holds only one of those three roles."
)


class DetailsForm(forms.Form):
    first_name = forms.CharField(label=_("First name"), max_length=150, required=False)
    last_name = forms.CharField(label=_("Last name"), max_length=150, required=False)
    email = forms.EmailField(label=_("E-mail"), max_length=254)


class InviteForm(DetailsForm):
    username = forms.CharField(
        label=_("User name"), max_length=100, help_text=_("A firm's code and a dot are put before it.")
    )
    roles = roles_field(MEMBER_ROLES, FIRM_ROLES_HELP)


class StaffInviteForm(InviteForm):
    member = forms.ModelChoiceField(Member.objects.all(), label=_("Member"))
    field_order = ["member"]


class ExchangeInviteForm(DetailsForm):
    username = forms.CharField(label=_("User name"), max_length=100)
    roles = roles_field(people.roles_open_to(None))


class RolesForm(forms.Form):
    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **{**kwargs, "initial": {"roles": user.roles}})
        self.fields["roles"] = roles_field(
            people.roles_open_to(user.member), FIRM_ROLES_HELP if user.member else ""
        )


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The user name or the password is wrong. Capital letters matter in the password."),
    }

    def clean_username(self) -> str:
        """The stored spelling, so that failed attempts count against one name however it is typed."""
        typed = self.cleaned_data["username"]
        stored = list(User.objects.filter(username__iexact=typed).values_list("username", flat=True))
        return stored[0] if len(stored) == 1 else typed if typed in stored else typed.lower()
