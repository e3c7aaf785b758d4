"""Direct repo: making an offer, with its figures worked out as the user types, and answering one."""

from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.web import (
    Block,
    Button,
    ChoiceFilter,
    Column,
    DetailPage,
    Fact,
    Facts,
    Link,
    ListPage,
    MemberPage,
    Note,
    ServiceFormPage,
    action,
)
from repo import blocks
from repo.actions import DEALERS
from repo.market.eligibility import market_price
from repo.models import Deal, Offer, Side, other
from repo.pages.forms import OfferForm, PrincipalForm, TermsForm
from repo.trading import offers, quotes

NEW_OFFER = Button(_("Offer a direct repo"), reverse_lazy("repo:new_offer"), primary=True, roles=DEALERS)


class OfferPages(MemberPage):
    model = Offer

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return offers.offers_of(self.member)

    def our_side(self, offer: Offer) -> Any:
        return Side(offer.side if offer.member == self.member else other(offer.side)).label

    def their_code(self, offer: Offer) -> str:
        return (offer.counterparty if offer.member == self.member else offer.member).code

    def offer_facts(self, offer: Offer) -> list[Fact]:
        deal = offers.quote_of(offer)
        sides = [Fact(_("Our side"), self.our_side(offer)), Fact(_("Counterparty"), self.their_code(offer))]
        return [*sides, *blocks.quoted(deal), *blocks.conditions(deal)]


class Offers(OfferPages, ListPage):
    title = _("Direct offers")
    search = ["security__code", "member__code", "counterparty__code"]
    filters = [ChoiceFilter("state", _("State"), Offer.State.choices)]
    related = ["member", "counterparty", "security"]
    buttons = [NEW_OFFER]

    def get_columns(self) -> list[Column]:
        return [
            Column(_("Number"), str, link=True),
            Column(_("Time"), "made_at", "moment"),
            Column(_("offered by"), "member.code"),
            Column(_("offered to"), "counterparty.code"),
            Column(_("Our side"), self.our_side),
            Column(_("Security"), "security.full_name"),
            Column(_("Quantity"), "quantity", "number"),
            Column(_("Closing date"), "closing_date", "date"),
            Column(_("State"), "state", "state"),
        ]


class OfferPage(OfferPages, DetailPage):
    # The history names the other side's users.
    show_history = False

    def get_facts(self) -> list[Fact]:
        offer = self.object
        deal = [Fact(_("Deal"), Link(offer.deal.number, offer.deal.get_absolute_url()))] if offer.deal else []
        return [*deal, Fact(_("Time"), offer.made_at, "moment"), *self.offer_facts(offer)]

    def get_buttons(self) -> list[Button]:
        offer = self.object
        if offer.state != Offer.State.OFFERED:
            return []
        if offer.member == self.member:
            return [Button(_("Withdraw the offer"), "?do=withdraw", post=True, danger=True, roles=DEALERS)]
        return [
            Button(
                _("Accept the offer"), reverse("repo:accept", args=[offer.pk]), primary=True, roles=DEALERS
            ),
            Button(_("Decline the offer"), "?do=decline", post=True, danger=True, roles=DEALERS),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        # Which action applies depends on the viewer's side, which `available` can't see.
        return super().get_context_data(**kwargs) | {"buttons": self.get_buttons()}

    @action(_("Decline the offer"), roles=DEALERS)
    def decline(self) -> None:
        offers.decline(self.object, self.member)

    @action(_("Withdraw the offer"), roles=DEALERS)
    def withdraw(self) -> None:
        offers.withdraw(self.object, self.member)


class AcceptOffer(OfferPages, ServiceFormPage):
    roles = DEALERS
    template_name = "repo/accept.html"
    title = submit_label = _("Accept the offer")
    form_class = PrincipalForm
    success_message = _("The deal is concluded.")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_facts(self) -> list[Fact]:
        return self.offer_facts(self.object)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(warnings=_warnings(offers.quote_of(self.object)), **kwargs)

    def perform(self, form: PrincipalForm) -> object:
        return offers.accept(self.object, form.principal())


def quote_block(form: TermsForm) -> Block:
    if not form.is_valid():
        faults = [f"{field.label}: {field.errors[0]}" for field in form if field.errors and field.data]
        return (
            Note(faults[0], "warn")
            if faults
            else Note(_("The figures appear here as you fill in the terms."))
        )
    try:
        deal = quotes.direct_deal(form.terms())
    except Refusal as refusal:
        return Note(str(refusal), "warn")
    price = (
        []
        if "market_price" in deal.workings
        else [Fact(_("Market price"), market_price(deal.security), "number")]
    )
    figures = Facts([*price, *blocks.quoted(deal), Fact(_("Days, n"), deal.term)], _("The deal would be"))
    return _Stack([*_warnings(deal), figures])


@dataclass
class _Stack(Block):
    blocks: list[Block]

    template_name = "repo/stack.html"


def _warnings(deal: Deal) -> list[Block]:
    return [*blocks.rate_notes(deal.rate), *blocks.price_notes(deal.security)]


class NewOffer(MemberPage, ServiceFormPage):
    template_name = "repo/new_offer.html"
    roles = DEALERS
    title = _("Offer a direct repo")
    submit_label = _("Send the offer")
    form_class = OfferForm
    cancel_url = reverse_lazy("repo:offers")
    success_message = _("The offer is sent. It stands until trading closes today.")

    def get_form_kwargs(self) -> dict[str, object]:
        return {"member": self.member}

    def get_blocks(self) -> list[Block]:
        return blocks.hours_notes()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(quote=quote_block(TermsForm(self.request.POST)), **kwargs)

    def perform(self, form: OfferForm) -> Offer:
        entries = form.cleaned_data
        return offers.make(self.key, form.principal(), entries["side"], entries["counterparty"], form.terms())


class Quote(MemberPage):
    """The part of the offer form that htmx redraws."""

    http_method_names = ["post"]

    def post(self, request: HttpRequest) -> HttpResponse:
        return render(request, "repo/blocks.html", {"blocks": [quote_block(TermsForm(request.POST))]})
