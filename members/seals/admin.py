from typing import Any

from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column, service_action
from core.admin.fields import ReasonForm
from core.web import Button
from core.web.outcomes import form_key
from members.approvals.wording import once_live
from members.seals import approvals, credentials
from members.seals.models import SealKey
from members.signed_in import SignedInRequest


class _NewKeyForm(ReasonForm):
    file = forms.FileField(
        label=_("Key file"),
        required=False,
        help_text=_("PKCS #12 (.p12 or .pfx). Without a file, the portal makes a key of its own."),
    )
    password = forms.CharField(
        label=_("The key file's password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )

    def clean(self) -> None:
        # A browser forgets the chosen file when a form comes back with an error.
        if self.cleaned_data.get("password") and not self.cleaned_data.get("file"):
            self.add_error("file", _("Choose the file that this password opens."))


@admin.register(SealKey)
class SealKeyAdmin(ReadOnlyAdmin):
    write_roles = approvals.ROLES
    list_display = ["short_fingerprint", "subject", "used_from", "used_until", "expires_at", "state"]
    fields = ["fingerprint", "subject", "supplied", "used_from", "used_until", "expires_at"]
    short_fingerprint = column(_("Key"), str)

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        published = obj and obj.state in SealKey.PUBLISHED
        link = [Button(_("Key's certificate"), obj.certificate_url, "download")] if published else []
        return [*link, *super().get_buttons(request, obj)]

    @service_action(
        _("Change the key"),
        form=_NewKeyForm.adapted(max_length=200),
        row=False,
        intro=once_live(_("A colleague must approve. Files sealed with the present key stay valid.")),
    )
    def change_key(
        self, request: SignedInRequest, reason: str, file: UploadedFile | None, password: str
    ) -> HttpResponse:
        supplied = None
        if file:
            supplied = credentials.from_pkcs12(file.read(credentials.LARGEST_KEY_FILE + 1), password)
        return redirect(approvals.prepare_change(request.user, reason, supplied, key=form_key(request)))

    @service_action(
        _("Revoke"),
        form=ReasonForm.adapted(max_length=200),
        danger=True,
        available=lambda key: key.state == SealKey.State.RETIRED,
        intro=once_live(
            _(
                "For a key that has leaked. "
                "Once a colleague approves, no file sealed with it passes the check."
            )
        ),
    )
    def revoke(self, request: SignedInRequest, obj: SealKey, reason: str) -> HttpResponse:
        return redirect(approvals.prepare_revocation(obj, request.user, reason, key=form_key(request)))
