"""For a firm that has no sign-in yet. It follows its application by a secret link."""

from typing import Any

from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext_lazy as _

from clearing.admission import applications
from clearing.admission.forms import PublicApplicationForm
from clearing.admission.models import Application
from clearing.admission.pages.blocks import how_to_pay
from core import audit
from core.rules.text import Words
from core.web import Block, Button, Column, DetailPage, FactRow, Note, PublicPage, ServiceFormPage, Table
from members.paperwork import documents


class Apply(PublicPage, ServiceFormPage):
    frame = "base_narrow.html"
    template_name = "admission/apply.html"
    title = _("Apply for admission")
    intro = _("To trade futures on the exchange. The Management Board decides (CR 3.3).")
    form_class = PublicApplicationForm
    submit_label = _("Send the application")
    success_message = _("Your application has been received.")

    def get_blocks(self) -> list[Block]:
        return [Note(words) for words in Application().small_print()]

    def get_success_url(self, result: Any) -> str:
        return result.public_url if result else "/"

    def perform(self, form: PublicApplicationForm) -> Application:
        return applications.apply_in_public(key=self.key, **form.particulars())


class ByLink(PublicPage):
    model = Application

    def get_queryset(self) -> Any:
        return Application.objects.exclude(email="")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        response["X-Robots-Tag"] = "noindex"
        return response


class Follow(ByLink, DetailPage):
    # The usual history names members of staff.
    show_history = False

    def get_title(self) -> str:
        return documents.title_of(self.object)

    def get_blocks(self) -> list[Block]:
        notes = how_to_pay(self.object)
        if self.object.allows("admit"):
            notes = [
                Note(_("Print the PDF, have it signed and stamped, and send it to the exchange."), "warn"),
                Note(
                    _("Keep this page's address: it shows the decision, and anyone who has it can open it.")
                ),
            ]
        columns = [Column(_("Time"), "at", "moment"), Column(_("Event"), "summary")]
        return [
            *documents.blocks(self.object, notes),
            Table(columns, audit.history(self.object), title=_("History")),
        ]

    def get_buttons(self) -> list[Button]:
        back = Button(_("Take back"), reverse("admission:follow_cancel", args=[self.object.token]))
        return [back] if self.object.allows("cancel") else []

    def get_downloads(self) -> list[tuple[Words, str]]:
        return [("PDF", reverse("admission:follow_pdf", args=[self.object.token]))]


class FollowPdf(ByLink, DetailPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return documents.pdf_of(self.object)


class Withdraw(ByLink, ServiceFormPage):
    title = submit_label = _("Take back")
    success_message = _("The request is cancelled.")
    danger = True

    def get_facts(self) -> list[FactRow]:
        return [(_("Firm"), self.object.name), *self.object.particulars()]

    def get_success_url(self, result: Any) -> str:
        return str(self.object.public_url)

    def perform(self, form: BaseForm) -> Application:
        return applications.withdraw_public(self.object)
