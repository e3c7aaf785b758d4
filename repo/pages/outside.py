"""Pages for users outside the members: the Confirmation System's, and the Central Depository's."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.roles import Role
from core.texts import show
from core.web import Block, ChoiceFilter, Column, DateRangeFilter, ListPage, ServiceFormPage, Table, UserPage
from repo import blocks, certificates, confirmations
from repo.models import Deal, Instruction, Party
from repo.pages.forms import SeenForm
from repo.running import amendments
from repo.settlement import instructions


def _party_url(party: Party) -> str:
    return reverse("repo:confirm", args=[party.pk])


class ControllerPages(UserPage):
    roles = [Role.CONFIRMER]

    def get_queryset(self) -> QuerySet[Party]:
        user: Any = self.request.user
        return confirmations.controlled_by(user)


class Confirmations(ControllerPages, ListPage):
    title = _("Confirmations")
    intro = _("Deals on the accounts that you control. Silence at the cut-off counts as a refusal.")
    filters = [ChoiceFilter("deal__state", _("State"), Deal.State.choices)]
    search = ["account__number", "member__code", "deal__security__code", "deal__security__isin"]
    ordering = ["-deal_id"]
    related = ["deal__security", "account", "member"]
    columns = [
        Column(_("Deal"), "deal.number", link=_party_url),
        Column(_("depository account"), "account.number"),
        Column(_("side"), "side"),
        Column(_("Security"), "deal.security.full_name"),
        Column(_("Opening amount"), "deal.opening_amount", "money"),
        Column(_("Closing date"), "deal.closing_date", "date"),
        Column(_("State"), "deal.state", "state"),
    ]

    def get_blocks(self) -> list[Block]:
        columns = [
            Column(_("Deal"), "party.deal.number", link=lambda item: _party_url(item.party)),
            Column(_("depository account"), "party.account.number"),
            Column(_("What to confirm"), "what"),
            Column(_("Amount"), "amount", "money"),
            Column(_("Due"), "due_at", "moment"),
        ]
        user: Any = self.request.user
        return [Table(columns, confirmations.awaiting(user), _("Awaiting your answer"))]


class AnswerForm(SeenForm):
    matter = forms.ChoiceField(label=_("What to confirm"))
    agree = forms.TypedChoiceField(
        label=_("Answer"),
        choices=[("yes", _("Confirm")), ("no", _("Refuse"))],
        coerce=lambda word: word == "yes",
        widget=forms.RadioSelect,
        help_text=_("Refusing an opening or a closing breaks it, and this account's side is then at fault."),
    )


class Confirm(ControllerPages, ServiceFormPage):
    template_name = "repo/confirm.html"
    form_class = AnswerForm
    submit_label = _("Send the answer")
    success_url = reverse_lazy("repo:confirmations")

    def get_object(self) -> Party:
        return get_object_or_404(self.get_queryset(), **self.kwargs)

    def get_title(self) -> str:
        return self.object.deal.number

    def get_initial(self) -> dict[str, object]:
        return {"seen": confirmations.revision(self.object.deal)}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["matter"].choices = [
            (each.matter, show(each.what)) for each in confirmations.awaited_from(self.object)
        ]
        return form

    def get_facts(self) -> list[Any]:
        party, deal = self.object, self.object.deal
        pending = amendments.pending(deal)
        return [
            *((each.what, each.amount, "money") for each in confirmations.awaited_from(party) if each.amount),
            *(blocks.proposal(pending) if pending else []),
            (_("State"), deal.get_state_display()),
            (_("side"), party.get_side_display()),
            (_("Seller"), deal.seller.code),
            (_("Buyer"), deal.buyer.code),
            *certificates.party_facts(party),
            *blocks.quoted(deal),
        ]

    def perform(self, form: AnswerForm) -> None:
        confirmations.answer(self.object, **form.cleaned_data)


class DepositoryInstructions(UserPage, ListPage):
    roles = [Role.DEPOSITORY]
    title = _("Depository instructions")
    filters = [ChoiceFilter("state", _("State"), Instruction.State.choices), DateRangeFilter("value_date")]
    search = ["security__code", "security__isin"]
    ordering = ["-pk"]
    columns = [
        Column(_("Number"), "number"),
        Column(_("Kind"), "kind"),
        Column(_("Deal"), "deal.number"),
        Column(_("settlement date"), "value_date", "date"),
        Column(_("payer"), "payer.number"),
        Column(_("payee"), "payee.number"),
        Column(_("Amount"), "amount", "money"),
        Column(_("Security"), "security.full_name"),
        Column(_("Quantity"), "quantity", "number"),
        Column(_("State"), "state", "state"),
    ]

    def get_queryset(self) -> QuerySet[Instruction]:
        return instructions.outgoing()
