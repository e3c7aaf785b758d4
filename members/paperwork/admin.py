"""The staff site's side of a request."""

from collections.abc import Callable, Iterable
from typing import Any

from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column, list_url, service_action
from core.admin.fields import ReasonForMemberForm
from core.rules.text import Words
from core.web import Block, Button
from core.web.panels import Need, staff_tally
from members.paperwork import documents, signing
from members.paperwork.models import Paper


def summary(paper: Paper) -> list[Any]:
    """For an action's page: whose request it is, and what it asks."""
    return [(_("Firm"), paper.firm_name), *paper.particulars(), *documents.line_blocks(paper)]


def waiting(text: Words, model: Any, state: str = "submitted", *, urgent: bool = False) -> Need:
    return Need(text, model.objects.filter(state=state).count(), list_url(model, state__exact=state), urgent)


def queue(model: Any, state: str = "submitted") -> Callable[..., Need]:
    """As `waiting`, but counted with the rest of the first page. Declare it once, in `panels.py`."""
    rows = staff_tally.add(lambda request: model.objects.filter(state=state))

    def need(request: HttpRequest, text: Words, *, urgent: bool = False) -> Need:
        return Need(text, rows.count(request), list_url(model, state__exact=state), urgent)

    return need


class PaperAdmin(ReadOnlyAdmin):
    fields: Any = ["member", "current_state"]
    list_filter: Any = ["state"]
    list_select_related = ["member"]
    search_fields: Any = ["member__code", "member__name"]
    request_number = column(_("Number"), "number", order="pk")
    current_state = column(_("State"), "state", "state")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.fields

    def get_notes(self, obj: Any) -> list[Block]:
        return []

    def get_blocks(self, request: HttpRequest, obj: Any) -> Iterable[Block]:
        return documents.blocks(obj, self.get_notes(obj))

    def get_buttons(self, request: HttpRequest, obj: Any) -> list[Button]:
        printable = (
            [Button("PDF", reverse(f"admin:{self.url_name('pdf')}", args=[obj.pk]), "download")]
            if obj
            else []
        )
        return [*super().get_buttons(request, obj), *printable]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.pdf_view)
        return [path("<path:object_id>/pdf/", view, name=self.url_name("pdf")), *super().get_urls()]

    def pdf_view(self, request: HttpRequest, object_id: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        paper = self.get_object(request, unquote(object_id))
        if paper is None:
            raise Http404
        return documents.pdf_of(paper)


class RefusableAdmin(PaperAdmin):
    @service_action(
        _("Refuse"),
        form=ReasonForMemberForm,
        danger=True,
        available=lambda paper: paper.allows("refuse"),
        summary=summary,
    )
    def refuse(self, request: HttpRequest, obj: Paper, reason: str) -> None:
        signing.refuse(obj, reason)
