"""What the sides owe each other outside the legs, followed until paid (RR 27, 29; RA 35, 43, 46-48)."""

from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, calendar, clock, deadlines, texts
from core.keys import first_use
from core.refusals import Forbidden, Refusal
from core.roles import SIGNATORIES, Role
from core.rules.money import TIYN, ZERO
from core.rules.text import Tenge, Text, Words
from core.states import advance, lock
from members.models import Member
from repo import hooks, timeline
from repo.checks import require_between, require_money, require_state, side_of
from repo.locking import fresh
from repo.models import Claim, Deal, Demand, Side, other
from repo.rule_settings import PAYMENT_DAYS
from repo.rules.figures import Figure, money

WAIVERS = (Role.OPERATOR, *SIGNATORIES)


def claims_of(member: Member) -> QuerySet[Claim]:
    return Claim.objects.filter(Q(debtor=member) | Q(creditor=member))


def overdue() -> QuerySet[Claim]:
    now = clock.now()
    past_due = Claim.objects.filter(state=Claim.State.UNPAID, due_at__lt=now)
    return Claim.objects.filter(pk__in=[claim.pk for claim in past_due if claim.is_late(now)])


def raise_claim(
    deal: Deal,
    kind: Claim.Kind,
    debtor: str,
    owed: Figure,
    *,
    due_at: datetime | None = None,
    daily_pct: Fraction = Fraction(),
    last_free_day: date | None = None,
    cause: str = "",
    runs_from: datetime | None = None,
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
        cause=cause,
        runs_from=runs_from,
        due_at=due_at,
        working_days=deadlines.working_days_until(due_at, runs_from),
        daily_pct=str(daily_pct),
        last_free_day=last_free_day or clock.day_of(due_at),
    )
    audit.record("raise", claim, kind.label)
    timeline.record(deal, "claim", _owes(claim, claim.amount), clause=owed.working.clause)
    return claim


def signed(demand: Demand) -> Decimal:
    """What paying the demand adds to `held`."""
    return demand.amount if demand.payer == Side.BUYER else -demand.amount


def revise(claim: Claim, owed: Figure | None, why: Words) -> None:
    """Brings a claim to what the facts now give. None withdraws it."""
    old, claim.amount = claim.amount, owed.value if owed else ZERO
    claim.working = texts.store(owed.working) if owed else claim.working
    claim.save(update_fields=["amount", "working"])
    message = _("Claim %(claim)s changes from %(old)s to %(new)s. %(why)s")
    what = Text(message, claim=str(claim), old=Tenge(old), new=Tenge(claim.amount), why=why)
    audit.record("revise", claim, what)
    timeline.record(claim.deal, "claim_revised", what)
    _follow_balance(claim)


def _follow_balance(claim: Claim) -> None:
    state, transition = Claim.State.UNPAID, "reopen"
    if not claim.amount:
        state, transition = Claim.State.WITHDRAWN, "withdraw"
    elif not claim.balance.total:
        state, transition = (Claim.State.WAIVED, "waive") if claim.waived else (Claim.State.PAID, "settle")
    if claim.state != state:
        advance(claim, transition)


def follow_deadline(claim: Claim, news: Text) -> None:
    """The free days end with the deadline or, for income, on the eve of the next working day."""
    day = clock.day_of(claim.deadline or claim.due_at)
    is_income = claim.kind == Claim.Kind.INCOME
    claim.last_free_day = calendar.next_working_day(day) - calendar.DAY if is_income else day
    claim.save(update_fields=["last_free_day"])
    timeline.record(
        claim.deal, "deadline_moved", Text(_("Claim %(claim)s: %(what)s"), claim=str(claim), what=news)
    )
    _follow_balance(claim)


def charge_late_return(demand: Demand, until: date) -> None:
    hooks.facts_changed(Q(pk=demand.deal_id), _("A demand for compensation has ended."))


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
    if first_use(
        claim.payments.all(), key, lambda known: day in (None, known.day), amount=amount, is_waiver=False
    ):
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
    _follow_balance(claim)
    return lock(claim)


@transaction.atomic
def waive(claim: Claim, member: Member, key: str, amount: Decimal | None = None) -> Claim:
    """The creditor gives up that much, by default all that is outstanding. A known key changes nothing."""
    claim = fresh(claim)
    if claim.creditor != member:
        raise Forbidden("other_side", _("This is for the other side to do."))
    if first_use(claim.payments.all(), key, lambda known: amount in (None, known.amount), is_waiver=True):
        return claim
    if not (owed := claim.balance.total):
        raise Refusal("nothing_owed", _("Nothing is owed on %(deal)s."), deal=str(claim))
    amount = owed if amount is None else amount
    require_between(_("Amount"), amount, TIYN, owed, TIYN)
    claim.payments.create(key=key, day=clock.today(), amount=amount, is_waiver=True)
    message = _("%(member)s has waived %(amount)s of claim %(claim)s.")
    what = Text(message, member=member.code, amount=Tenge(amount), claim=str(claim))
    audit.record("waive_part", claim, what)
    timeline.record(claim.deal, "claim_waived", what)
    _follow_balance(claim)
    return lock(claim)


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
        due=claim.deadline or claim.due_at,
    )
