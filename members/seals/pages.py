"""For anyone who has been handed a certificate."""

from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from core.files.export import download
from core.web import Block, Column, Link, Note, PublicPage, ServiceFormPage, Table
from core.web.values import Tone
from members.seals import checking, keys
from members.seals.kinds import Verdict

_TONES: dict[Verdict, Tone] = {Verdict.GENUINE: "good", Verdict.REPLACED: "warn", Verdict.UNRECORDED: "warn"}


class _FileForm(forms.Form):
    file = forms.FileField(
        label=_("The certificate's PDF"),
        help_text=_("As it was downloaded. A scan, or a copy printed to PDF, has no seal."),
        widget=forms.FileInput({"accept": ".pdf,application/pdf"}),
    )


class Check(PublicPage, ServiceFormPage):
    template_name = "seals/check.html"
    title = _("Check a certificate")
    intro = _("Find out whether a PDF is ours, unchanged and not replaced. The file is not kept.")
    form_class = _FileForm
    submit_label = _("Check the file")

    def get_blocks(self) -> list[Block]:
        keys.in_use()
        columns = [
            Column(_("SHA-256 fingerprint"), lambda key: _in_groups(key.fingerprint)),
            Column(_("In use from"), "used_from", "moment"),
            Column(_("In use until"), "used_until", "moment"),
            Column(_("State"), "state", "state"),
            Column(_("Key's certificate"), lambda key: Link("PEM", key.certificate_url)),
        ]
        return [
            Table(columns, keys.published(), _("Seal keys")),
            Note(_("The seal is not an electronic digital signature under Kazakhstan's national scheme.")),
        ]

    def perform(self, form: _FileForm) -> HttpResponse:
        verdict = checking.check_upload(form.cleaned_data["file"])
        answer = Note(verdict.label, _TONES.get(verdict, "bad"))
        return self.render_to_response(self.get_context_data(form=self.form_class(), answer=answer))


class KeyCertificate(PublicPage):
    """With no fingerprint, that of the key in use."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        key = keys.published().filter(**kwargs).first() if kwargs else keys.in_use()
        if key is None:
            raise Http404
        return download(key.certificates.encode(), f"seal-{key}.pem", "application/x-pem-file")


def _in_groups(fingerprint: str) -> str:
    return " ".join(fingerprint[at : at + 8] for at in range(0, len(fingerprint), 8))
