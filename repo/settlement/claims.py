"""What the sides owe each other outside the legs, followed until paid (RR 27, 29; RA 35, 43, 46-48)."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock, deadlines, texts
from core.keys import first_use
from core.refusals import Refusal
from core.rules.text import Tenge, Text
from core.states import advance
from members.models import Member
from repo import timeline
from repo.guards import require_money, require_state, side_of
from repo.locking import fresh
from repo.models import Claim, Deal, Demand, Side, other
from repo.rule_settings import LATE_RETURN_PCT, PAYMENT_DAYS
from repo.rules import cover, penalties
from repo.rules.figures import Figure, money


def claims_of(member: Member) -> QuerySet[Claim]:
    return Claim.objects.filter(Q(debtor=member) | Q(creditor=member))


def overdue() -> QuerySet[Claim]:
    return Claim.objects.filter(state=Claim.State.UNPAID, due_at__lt=clock.now())


def raise_claim(
    deal: Deal,
    kind: Claim.Kind,
    debtor: str,
    owed: Figure,
    *,
    due_at: datetime | None = None,
    daily_pct: Fraction = Fraction(),
    last_free_day: date | None = None,
) -> Claim | None:
    if owed.value <= 0:
        return None
    due_at = due_at or deadlines.within_working_days(clock.today(), PAYMENT_DAYS.current())
    claim = Claim.objects.create(
        deal=deal,
        kind=kind,
        debtor=getattr(deal, debtor),
        creditor=getattr(deal, other(debtor)),
        amount=owed.value,
        working=texts.store(owed.working),
        due_at=due_at,
        daily_pct=str(daily_pct),
        last_free_day=last_free_day or clock.day_of(due_at),
    )
    audit.record("raise", claim, kind.label)
    timeline.record(deal, "claim", _owes(claim, claim.amount), clause=owed.working.clause)
    return claim


def signed(demand: Demand) -> Decimal:
    """What paying the demand adds to `held`."""
    return demand.amount if demand.payer == Side.BUYER else -demand.amount


def charge_late_return(demand: Demand, until: date) -> None:
    """RA 23, 46: the part of a demand that gives back compensation is charged for each day late."""
    due_on = clock.day_of(demand.due_at)
    returned = cover.returned_part(signed(demand), demand.deal.held)
    late = penalties.balance(returned, [], Fraction(LATE_RETURN_PCT.on(due_on)), due_on, until, "RA 23, 46")
    raise_claim(demand.deal, Claim.Kind.LATE_PENALTY, demand.payer, late.charge)


@transaction.atomic
def award_damages(deal: Deal, amount: Decimal, basis: str) -> Claim | None:
    """RR 29, 32: damages above the penalty, as the sides agreed them or arbitration awarded them."""
    require_money(_("Amount"), amount)
    deal = fresh(deal)
    require_state(deal, Deal.State.CLOSING_FAILED)
    guilty = [party.side for party in deal.parties.all() if party.at_fault]
    if not deal.is_direct or len(guilty) != 1:
        message = _("Damages can be claimed only in a direct repo in which one side was at fault.")
        raise Refusal("no_damages", message, "RR 29, 30")
    owed = money(amount, _("As agreed or awarded"), "RR 29, 32", [(_("Basis"), basis)])
    return raise_claim(deal, Claim.Kind.DAMAGES, guilty[0], owed)


@transaction.atomic
def receive(claim: Claim, key: str, amount: Decimal, day: date | None = None) -> Claim:
    """Records money that the creditor received on `day`. A known key changes nothing."""
    require_money(_("Amount"), amount)
    claim = fresh(claim)
    if first_use(claim.payments.all(), key, lambda known: day in (None, known.day), amount=amount):
        return claim
    day = day or clock.today()
    earliest = max([claim.deal.opened_on, *(payment.day for payment in claim.payments.all())])
    if not earliest <= day <= clock.today():
        raise Refusal("bad_day", _("The payment is dated from %(first)s to today."), first=earliest)
    if amount > (owed := claim.balance_on(day).total):
        raise Refusal("overpaid", _("Only %(amount)s was owed on that day."), "RA 48", amount=Tenge(owed))
    claim.payments.create(key=key, day=day, amount=amount)
    what = Text(_("%(amount)s was received on claim %(claim)s."), amount=Tenge(amount), claim=str(claim))
    audit.record("receive", claim, what)
    timeline.record(claim.deal, "claim_paid", what, tell=[side_of(claim.deal, claim.debtor)], clause="RA 48")
    return claim if claim.balance.total else advance(claim, "settle")


def remind_overdue() -> None:
    for claim in overdue().filter(reminded_at=None):
        claim.reminded_at = clock.now()
        claim.save(update_fields=["reminded_at"])
        timeline.record(
            claim.deal, "overdue", Text(_("Overdue. %(what)s"), what=_owes(claim, claim.balance.total))
        )


def _owes(claim: Claim, amount: Decimal) -> Text:
    return Text(
        _("%(kind)s: %(debtor)s owes %(creditor)s %(amount)s by %(due)s."),
        kind=Claim.Kind(claim.kind).label,
        debtor=claim.debtor.code,
        creditor=claim.creditor.code,
        amount=Tenge(amount),
        due=claim.due_at,
    )
