"""The exchange certificate of a deal (RR 14): a copy for each side, and one for the exchange."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.fetching import fetch
from core.files import letterhead, pdf
from core.files.words import amount_in_words
from core.rules.text import Input, Tenge, Text, Words
from members.seals.sealing import how_to_check, sealed
from repo import blocks, seals
from repo.models import Deal, Party

STATEMENT = _("The exchange certifies that both legs of this repo were concluded and registered (RR 14).")


def title(deal: Deal) -> Text:
    return Text(_("Exchange certificate %(deal)s"), deal=deal.number)


def sections(deal: Deal, parties: list[Party]) -> list[tuple[Words, list[Input]]]:
    """`parties` are the sides whose accounts this copy may show."""
    terms: list[Input] = [
        (fact.label, Tenge(fact.value) if fact.kind == "money" else fact.value)
        for fact in (*blocks.quoted(deal), *blocks.conditions(deal))
    ]
    terms.append((_("Opening amount in words"), amount_in_words(deal.opening_amount)))
    if deal.agreed_date != deal.first_agreed_date:
        terms.append((_("Closing date as first agreed"), deal.first_agreed_date))
    heading: list[Input] = [
        (_("method"), deal.get_method_display()),
        (_("concluded"), deal.concluded_at),
        (_("State"), deal.get_state_display()),
        (_("Seller"), f"{deal.seller.name} ({deal.seller.code})"),
        (_("Buyer"), f"{deal.buyer.name} ({deal.buyer.code})"),
        (_("issuer"), deal.security.issuer.name),
    ]
    found: list[tuple[Words, Sequence[Input]]] = [(_("Deal"), heading), (_("Terms"), terms)]
    fetch(parties, ["account__client__member", "account__controller"])
    found += [(party.get_side_display(), party_facts(party)) for party in parties]
    return [(name, [(_capital(label), value) for label, value in facts]) for name, facts in found]


def party_facts(party: Party) -> list[Input]:
    account = party.account
    facts: list[Input] = [(_("depository account"), account.number)]
    if account.client:
        facts += [
            (_("client"), str(account.client)),
            (_("commission agreement"), party.commission_agreement),
            (_("client's order"), party.client_order),
        ]
    if account.controller:
        facts.append((_("controller"), account.controller.name))
    return facts


def as_pdf(deal: Deal, parties: list[Party]) -> HttpResponse:
    parts: list[pdf.Block] = [pdf.Facts(facts, name) for name, facts in sections(deal, parties)]
    parts += [pdf.Paragraph(STATEMENT, "small"), pdf.Signatures([_("For the exchange")]), how_to_check()]
    content = pdf.render(
        title(deal), [letterhead.on(), *parts], subtitle=Text(_("As of %(moment)s"), moment=clock.now())
    )
    return pdf.pdf_response(f"certificate-{deal.number}", sealed(content, seals.reference(deal)))


def _capital(label: Words) -> str:
    words = str(label)
    return words[:1].upper() + words[1:]
