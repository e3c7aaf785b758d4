"""What every end of a deal has in common: open requests lapse, and the fees are invoiced."""

from collections.abc import Collection

from django.utils.translation import gettext_lazy as _

from core import clock, deadlines
from core.rules.text import Text
from core.states import advance
from members import invoices
from members.models import Invoice
from repo import timeline
from repo.models import Amendment, Claim, Deal, Demand, Instruction
from repo.rule_settings import PAYMENT_DAYS
from repo.rules.figures import Figure
from repo.settlement import claims, instructions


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
    claims.raise_claim(deal, kind, side, penalty)


def wind_up(deal: Deal) -> None:
    instructions.revoke(deal, *Instruction.ORDERS)
    for amendment in deal.amendments.filter(state=Amendment.State.PROPOSED):
        advance(amendment, "lapse")
    for demand in deal.demands.filter(state__in=Demand.UNPAID):
        claims.charge_late_return(demand, deal.ended_on or clock.today())
        advance(demand, "lapse")
    _invoice_fees(deal)


def _invoice_fees(deal: Deal) -> None:
    """Only now is the payer known: a side that is alone at fault pays both fees (RR 27-30)."""
    parties = list(deal.parties.all())
    guilty = [party for party in parties if party.at_fault]
    due_at = deadlines.within_working_days(clock.today(), PAYMENT_DAYS.current())
    description = Text(_("Fees for repo %(deal)s"), deal=deal.number)
    for payer in guilty or parties:
        lines = [
            invoices.Line(
                Text(_("Fee of %(member)s"), member=party.member.code), deal.fee, deal.workings["fee"]
            )
            for party in (parties if len(guilty) == 1 else [payer])
        ]
        key = f"repo-fee:{deal.pk}:{payer.side}"
        invoices.issue(key, payer.member, Invoice.Kind.REPO_FEES, description, lines, due_at)
