"""A user's own language, password and second factor."""

from base64 import b32encode
from typing import Any

import segno
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.forms import BaseForm
from django.http import HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from core import audit
from core.roles import role_names, roles_of
from core.web import Badge, Button, FactRow, ServiceFormPage, UserPage
from members.access import gate, second_factor
from members.access.forms import CodeForm, EnrolForm, LanguageForm
from members.access.pages.secrets import show_once
from members.models import User

NEW_KEY = "second_factor_new_key"


def second_factor_badge(user: User) -> Badge:
    if second_factor.is_set_up(user):
        return Badge(_("Set up"), "good")
    return Badge(_("Not set up"), "warn" if second_factor.is_required(user) else "neutral")


class OwnForm(UserPage, ServiceFormPage):
    success_url = reverse_lazy("access:profile")

    def admit(self, user: User) -> None:
        self.user = user


class Profile(OwnForm):
    title = _("Profile")
    form_class = LanguageForm
    submit_label = _("Save")
    cancel_url = "/"

    def get_initial(self) -> dict[str, object]:
        return {"language": get_language()}

    def get_buttons(self) -> list[Button]:
        buttons = [
            Button(_("Change the password"), reverse("access:password"), "password"),
            Button(_("API tokens"), reverse("access:tokens"), "key"),
        ]
        if second_factor.device_of(self.user) is None:
            return [*buttons, Button(Enrol.title, reverse("access:enrol"), "shield", primary=True)]
        return [
            *buttons,
            Button(RenewRecoveryCodes.title, reverse("access:recovery_codes")),
            Button(RemoveApp.title, reverse("access:remove_app")),
        ]

    def get_facts(self) -> list[FactRow]:
        user = self.user
        return [
            (_("User name"), user.username),
            (_("Full name"), user.get_full_name()),
            (_("E-mail"), user.email),
            (_("Roles"), role_names(sorted(roles_of(user)))),
            (_("Two-step sign-in"), second_factor_badge(user)),
            (_("Recovery codes left"), user.recovery_codes.count()),
        ]

    def perform(self, form: LanguageForm) -> None:
        self.user.language = form.cleaned_data["language"]
        self.user.save(update_fields=["language"])


class ChangePassword(OwnForm):
    title = submit_label = _("Change the password")
    success_message = _("Your password is changed, and your other sessions are closed.")

    def get_form(self) -> Any:
        return PasswordChangeForm(self.user, self.request.POST if self.request.method == "POST" else None)

    def perform(self, form: PasswordChangeForm) -> None:
        form.save(commit=False).save(update_fields=["password"])
        update_session_auth_hash(self.request, self.user)
        audit.record("change_password", self.user, _("Password changed"))


def _show_recovery_codes(page: OwnForm, codes: list[str]) -> HttpResponse:
    advice = _(
        "Keep these away from your phone. Each signs you in once without it. They can't be shown again."
    )
    return show_once(page.request, _("Your recovery codes"), advice, codes, "/")


class Enrol(OwnForm):
    title = _("Set up two-step sign-in")
    template_name = "access/enrol.html"
    form_class = EnrolForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        device = TOTPDevice(user=self.user, key=self._key())
        return super().get_context_data(
            picture=segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
            typed_key=b32encode(device.bin_key).decode(),
            required=second_factor.is_required(self.user),
            submit_label=self.submit_label,
            **kwargs,
        )

    def perform(self, form: EnrolForm) -> HttpResponse:
        codes = second_factor.enrol(self.user, self._key(), form.cleaned_data["code"])
        del self.request.session[NEW_KEY]
        self.request.session.cycle_key()
        gate.note_device(self.request)
        return _show_recovery_codes(self, codes)

    def _key(self) -> str:
        """Kept in this session alone, so that no other session learns the secret being set up."""
        return self.request.session.setdefault(NEW_KEY, default_key())


class CodeGuardedForm(OwnForm):
    form_class: Any = CodeForm

    def get_form_kwargs(self) -> dict[str, object]:
        return {"user": self.user}


class RenewRecoveryCodes(CodeGuardedForm):
    title = submit_label = _("Make new recovery codes")
    intro = _("The old ones will stop working.")

    def perform(self, form: BaseForm) -> HttpResponse:
        return _show_recovery_codes(self, second_factor.renew_recovery_codes(self.user))


class RemoveApp(CodeGuardedForm):
    title = submit_label = _("Remove the authenticator app")
    intro = _("Do this to move to a new phone. Staff and signatories must set up an app again at once.")
    danger = True

    def perform(self, form: BaseForm) -> None:
        second_factor.remove(self.user)
        gate.note_device(self.request)
