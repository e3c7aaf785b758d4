"""A signatory signs several drafts in one go, with all that each of them says in view."""

from functools import cached_property
from typing import Any

from django import forms
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import texts
from core.refusals import Refusal
from core.roles import SIGNATORIES
from core.rules.money import ZERO
from core.rules.text import Text
from core.web import Block, FactRow, Facts, Note, ServiceFormPage
from members.paperwork import documents, signing
from members.paperwork.models import Paper, name_of, with_clause
from members.paperwork.pages import SIGNERS, UsersPage, drafts_of

_MOST = 50


class _Choice(forms.Form):
    drafts = forms.MultipleChoiceField(
        error_messages={
            "required": _("Tick the drafts that you sign."),
            "invalid_choice": _("%(value)s no longer waits for your signature. Nothing has been signed."),
        }
    )

    def __init__(self, *args: Any, numbers: list[str], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["drafts"].choices = [(number, number) for number in numbers]  # type: ignore[attr-defined]


class SignDrafts(UsersPage, ServiceFormPage):
    roles = SIGNATORIES
    title = _("Drafts to sign")
    intro = _("Tick those that you sign. If one of them is refused, none is signed.")
    template_name = "paperwork/sign_drafts.html"
    form_class = _Choice
    submit_label = _("Sign the ticked drafts")
    success_url = "/"

    @cached_property
    def drafts(self) -> dict[str, Paper]:
        """By number, oldest first."""
        kinds = [
            drafts_of(model, self.member).select_related("member").prefetch_related(*model.PARTS)
            for model in SIGNERS
        ]
        found = [paper for drafts in kinds for paper in drafts]
        found.sort(key=lambda paper: paper.prepared_at)
        mine = [paper for paper in found if signing.may_sign(paper, self.user)]
        return {paper.number: paper for paper in mine[:_MOST]}

    def get_form_kwargs(self) -> dict[str, object]:
        return {"numbers": list(self.drafts)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        cards = [(paper, documents.title_of(paper), _contents(paper)) for paper in self.drafts.values()]
        return super().get_context_data(cards=cards, ticked=self.request.POST.getlist("drafts"), **kwargs)

    def review(self, form: forms.Form) -> list[FactRow]:
        """Sums are totalled by kind: a transfer takes money out, and a credit order brings it in."""
        if self.request.POST.get("_reviewed") != self.fingerprint(form):
            self._try_out(form)
        chosen = self._chosen(form)
        facts: list[tuple[Any, ...]] = [
            (documents.title_of(paper), getattr(paper, "amount", None), "money") for paper in chosen
        ]
        for model in SIGNERS:
            sums = [paper.amount for paper in chosen if isinstance(paper, model) and hasattr(paper, "amount")]
            if len(sums) > 1:
                label = Text(_("In all, %(kind)s"), kind=model._meta.verbose_name_plural)
                facts.append((label, sum(sums, ZERO), "money"))
        return facts

    def perform(self, form: forms.Form) -> Text:
        chosen = self._chosen(form)
        for paper in chosen:
            try:
                SIGNERS[type(paper)](paper, self.user)
            except Refusal as refusal:
                message = _("Nothing has been signed, because %(number)s is refused. %(why)s")
                raise Refusal(
                    refusal.code, message, number=paper.number, why=with_clause(refusal)
                ) from refusal
        return Text(_("Signed: %(numbers)s."), numbers=", ".join(paper.number for paper in chosen))

    def _try_out(self, form: forms.Form) -> None:
        """Signs and undoes it: drafts that each pass may be too much together."""
        with transaction.atomic():
            self.perform(form)
            transaction.set_rollback(True)

    def _chosen(self, form: forms.Form) -> list[Paper]:
        return [paper for number, paper in self.drafts.items() if number in form.cleaned_data["drafts"]]


def _contents(paper: Paper) -> list[Block]:
    facts = [*paper.particulars(), (_("Prepared by"), name_of(paper.prepared_by))]
    return [
        Facts(facts, texts.show(paper.wording())),
        *documents.line_blocks(paper),
        *map(Note, paper.small_print()),
    ]
