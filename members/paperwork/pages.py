"""The pages that every kind of request has: its list, its own page, signing, cancelling and the PDF."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from django.apps import apps
from django.db.models import QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from core import texts
from core.refusals import Refusal
from core.roles import SIGNATORIES
from core.rules.text import Text, Words
from core.web import Block, Button, Column, DetailPage, FactRow, MemberPage, Note, ServiceFormPage
from core.web.panels import Duty, member_tally
from members.models import Member
from members.paperwork import documents, signing
from members.paperwork.models import DRAFT, Paper, name_of

NUMBER = Column(_("Number"), "number", link=True)
PREPARED = Column(_("Prepared"), "prepared_at", "moment")
STATE = Column(_("State"), "state", "state")
# The topic of every duty to sign.
SIGNING = "signing"
# Each kind of request's service, as `paper_urls` was given it.
SIGNERS: dict[type[Paper], Callable[[Any, Any], Any]] = {}


class UsersPage(MemberPage):
    @property
    def user(self) -> Any:
        return self.request.user


class PreparePage(UsersPage, ServiceFormPage):
    roles = signing.PREPARERS
    submit_label = _("Prepare for signing")
    success_message = _("The draft is saved. It takes effect once it is signed.")


class PaperPage(UsersPage, DetailPage):
    def get_title(self) -> str:
        return documents.title_of(self.object)

    def get_notes(self) -> list[Block]:
        """What the reader should know first."""
        if not self.object.is_draft:
            return []
        if self.object.TWO_SIGNATURES:
            return [Note(_("This is a draft. A first and a second signatory must both sign it."))]
        return [Note(_("This is a draft. A signatory other than the person who prepared it must sign it."))]

    def get_blocks(self) -> Iterable[Block]:
        return documents.blocks(self.object, self.get_notes())

    def get_buttons(self) -> list[Button]:
        paper, user = self.object, self.user
        buttons = []
        if signing.may_sign(paper, user):
            buttons.append(Button(_("Review and sign"), paper.url("_sign"), icon="draw", primary=True))
        if paper.allows("cancel"):
            buttons.append(Button(_("Take back"), paper.url("_cancel"), roles=signing.who_may_cancel(paper)))
        return buttons

    def get_downloads(self) -> list[tuple[Words, str]]:
        return [("PDF", self.object.url("_pdf"))]


class SignPage(UsersPage, ServiceFormPage):
    """`sign(paper, user)` is the service."""

    roles = SIGNATORIES
    submit_label = _("Sign")
    success_message = _("Signed.")
    sign: Any = None

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        signing.require_draft(self.object)
        signing.place_to_sign(self.object, request.user)
        return super().get(request, *args, **kwargs)

    def get_title(self) -> Words:
        return documents.title_of(self.object)

    @property
    def facts_title(self) -> str:
        return texts.show(self.object.wording())

    def get_effects(self) -> list[Block]:
        """What signing will do, where the request's own words do not say it all."""
        return []

    def get_blocks(self) -> Iterable[Block]:
        paper = self.object
        return [*self.get_effects(), *documents.line_blocks(paper), *map(Note, paper.small_print())]

    def get_facts(self) -> list[FactRow]:
        return [*self.object.particulars(), (_("Prepared by"), name_of(self.object.prepared_by))]

    def perform(self, form: BaseForm) -> object:
        return self.sign(self.object, self.user)


class CancelPage(UsersPage, ServiceFormPage):
    roles = signing.PREPARERS
    submit_label = _("Take back")
    success_message = _("The request is cancelled.")
    danger = True

    def get_title(self) -> Words:
        return documents.title_of(self.object)

    def get_facts(self) -> list[FactRow]:
        if self.request.method == "GET" and not self.object.allows("cancel"):
            raise Refusal("not_available", _("This can't be done now."))
        return list(self.object.particulars())

    def perform(self, form: BaseForm) -> object:
        return signing.cancel(self.object, self.user)


class PdfPage(MemberPage, DetailPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return documents.pdf_of(self.object)


def paper_urls(
    prefix: str,
    model: type[Paper],
    sign: Any,
    *,
    page: type[PaperPage] = PaperPage,
    sign_page: type[SignPage] = SignPage,
) -> list[URLPattern]:
    name, SIGNERS[model] = model.PAGE.partition(":")[2], sign
    return [
        path(f"{prefix}<int:pk>/", page.as_view(model=model), name=name),
        path(f"{prefix}<int:pk>/sign/", sign_page.as_view(model=model, sign=sign), name=f"{name}_sign"),
        path(f"{prefix}<int:pk>/cancel/", CancelPage.as_view(model=model), name=f"{name}_cancel"),
        path(f"{prefix}<int:pk>/pdf/", PdfPage.as_view(model=model), name=f"{name}_pdf"),
    ]


def drafts_of(model: type[Paper], member: Member) -> QuerySet[Any]:
    drafts = model._default_manager.filter(member=member, state=DRAFT)  # type: ignore[misc]
    return drafts.select_related("prepared_by", "signed_by", "cosigned_by").order_by("pk")


PAPERS = [model for model in apps.get_models() if issubclass(model, Paper)]
_DRAFTS = {model: member_tally.add(partial(drafts_of, model)) for model in PAPERS}


def drafts_to_sign(model: type[Paper], member: Member, **duty: Any) -> list[Duty]:
    return [
        Duty(
            Text(_("Sign %(request)s"), request=documents.title_of(paper)),
            getattr(paper, "amount", None),
            link=paper.url(),
            may=partial(signing.may_sign, paper),
            topic=SIGNING,
            **duty,
        )
        for paper in _DRAFTS[model].found(member)
    ]
