"""The Council's fines and expulsions (RR 31 to 31-2)."""

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock, deadlines
from core.decisions import require_decision
from core.models import Decision
from core.reckoning import Scope, reckon
from core.refusals import Refusal
from core.rules.text import Text
from core.states import advance, lock
from members import invoices, ledger
from members.models import Account, Invoice, Member
from members.notices import notify
from repo.checks import side_of
from repo.locking import fresh
from repo.models import Deal, Offer, Order, Sanction
from repo.rule_settings import FINE_INDICES, INDEX_VALUE, PAYMENT_DAYS
from repo.rules import penalties

Kind = Sanction.Kind


@transaction.atomic
def impose(deal: Deal, member: Member, kind: str, decision: Decision, complaint: str = "") -> Sanction:
    require_decision(decision, Decision.Body.COUNCIL, "RR 31")
    ledger.lock_books()
    deal = fresh(deal)
    _check(deal, member, kind, complaint)
    sanction = Sanction.objects.create(
        member=member, deal=deal, kind=kind, decision=decision, complaint=complaint
    )
    audit.record("impose", sanction, Kind(kind).label)
    if kind == Kind.FINE:
        sanction.invoice = _fine(sanction)
        sanction.save()
    else:
        _expel(lock(member), Kind(kind))
    return sanction


def _check(deal: Deal, member: Member, kind: str, complaint: str) -> None:
    party = deal.party(side_of(deal, member))
    if deal.sanctions.filter(member=member, kind=kind).exists():
        raise Refusal("already_imposed", _("This sanction has already been imposed."))
    if kind == Kind.EXPELLED_FOR_BREAK:
        if not (deal.state == Deal.State.CLOSING_FAILED and party.at_fault):
            raise Refusal("no_break", _("The member did not break this deal's closing."), "RR 31")
        return
    if not complaint.strip():
        raise Refusal("no_complaint", _("This needs a complaint from a client or a third party."), "RR 31-1")
    fined_before = Sanction.objects.filter(member=member, kind=Kind.FINE).exclude(deal=deal).exists()
    if kind == Kind.EXPELLED_FOR_REPEAT and not fined_before:
        raise Refusal("no_repeat", _("The member has not been fined for another deal."), "RR 31-2")


def _fine(sanction: Sanction) -> Invoice | None:
    fine = penalties.fine(FINE_INDICES.current(), INDEX_VALUE.current())
    description = Text(_("Repo %(deal)s: %(what)s"), deal=sanction.deal.number, what=Kind.FINE.label)
    return invoices.issue(
        f"repo-fine:{sanction.pk}",
        sanction.member,
        Invoice.Kind.FINE,
        description,
        [invoices.Line(description, fine.value, fine.working)],
        deadlines.within_working_days(clock.today(), PAYMENT_DAYS.current()),
    )


def _expel(member: Member, kind: Kind) -> None:
    """Repo ends at once. A futures member's positions and money must be settled first, so staff are told."""
    member.repo_admitted = False
    member.save(update_fields=["repo_admitted"])
    audit.record("end_repo", member, kind.label)
    for order in Order.objects.filter(member=member, state=Order.State.RESTING):
        advance(order, "cancel")
    for offer in Offer.objects.filter(member=member, state=Offer.State.OFFERED):
        advance(offer, "withdraw")
    reckon(Scope.REPO)
    notify(member, "repo", _("The Council has expelled your firm"), kind.label, clause="RR 31, 31-2")
    if member.status in (Member.Status.EXPELLED, Member.Status.LEFT):
        return
    if member.status in Member.TRADING and Account.objects.filter(member=member).exists():
        message = _(
            "The Council has expelled %(member)s. Its repo trading has ended; end its futures clearing."
        )
        alerts.raise_alert(f"repo-expelled:{member.pk}", Text(message, member=member.code))
    else:
        advance(member, "expel", note=kind.label)
