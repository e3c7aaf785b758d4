"""What every end of a deal has in common: open requests lapse, and the fees are invoiced."""

from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock, deadlines
from core.rules.text import Text, Words
from core.states import advance
from members import invoices
from members.models import Invoice
from repo import hooks, timeline
from repo.models import Amendment, Claim, Deal, Demand, Instruction
from repo.rule_settings import PAYMENT_DAYS
from repo.rules.figures import Figure
from repo.settlement import instructions

_ENDED = _("The deal has ended.")


def fail(deal: Deal, transition: str, at_fault: Collection[str], clause: str) -> Deal:
    codes = ", ".join(sorted(timeline.code_of(deal, side) for side in at_fault))
    blame = Text(_("at fault: %(members)s"), members=codes)
    deal = advance(deal, transition, note=blame)
    deal.parties.filter(side__in=at_fault).update(at_fault=True)
    what = Text(_("%(state)s: %(note)s"), state=Deal.State(deal.state).label, note=blame)
    timeline.announce(deal, what, clause=clause)
    wind_up(deal)
    return deal


def charge_penalty(deal: Deal, kind: Claim.Kind, side: str, penalty: Figure) -> None:
    deal.set_figure("penalty", penalty)
    deal.save()
    hooks.facts_changed(Q(pk=deal.pk), _ENDED)


def wind_up(deal: Deal) -> None:
    instructions.revoke(deal, *Instruction.ORDERS)
    for amendment in deal.amendments.filter(state=Amendment.State.PROPOSED):
        advance(amendment, "lapse")
    for demand in deal.demands.filter(state__in=Demand.UNPAID):
        advance(demand, "lapse")
    _invoice_fees(deal)
    hooks.facts_changed(Q(pk=deal.pk), _ENDED)


def resume(deal: Deal, why: Words) -> Deal:
    """Undoes an end that rested on something untrue. Its claims follow; what lapsed with it stays lapsed."""
    transition = "resume_opening" if deal.state == Deal.State.OPENING_FAILED else "resume"
    deal = advance(deal, transition, note=why)
    deal.parties.update(at_fault=False)
    timeline.announce(deal, Text(_("The deal's end is undone. %(why)s"), why=why), clause="RR 15")
    for invoice in fee_invoices(deal).filter(amount__gt=0):
        invoices.reduce(invoice, invoices.Line(why, -invoice.amount), why)
    return deal


def fee_invoices(deal: Deal) -> QuerySet[Invoice]:
    return Invoice.objects.filter(
        member__in=[deal.seller_id, deal.buyer_id], key__startswith=f"repo-fee:{deal.pk}:"
    )


def _invoice_fees(deal: Deal) -> None:
    """Only now is the payer known: a side that is alone at fault pays both fees (RR 27-30)."""
    parties = list(deal.parties.all())
    guilty = [party for party in parties if party.at_fault]
    due_at = deadlines.within_working_days(clock.today(), PAYMENT_DAYS.current())
    description = Text(_("Fees for repo %(deal)s"), deal=deal.number)
    undone = fee_invoices(deal).count()
    for payer in guilty or parties:
        lines = [
            invoices.Line(
                Text(_("Fee of %(member)s"), member=party.member.code), deal.fee, deal.workings["fee"]
            )
            for party in (parties if len(guilty) == 1 else [payer])
        ]
        key = f"repo-fee:{deal.pk}:{payer.side}" + (f":{undone}" if undone else "")
        invoices.issue(key, payer.member, Invoice.Kind.REPO_FEES, description, lines, due_at)
