"""Compensation: demanded, ordered by its payer, confirmed, and settled by the depository (RA 18-26, 31)."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from core import clock, texts
from core.refusals import Refusal
from core.rules.text import Tenge, Text
from core.states import advance
from repo import timeline
from repo.guards import require_by, require_running_direct
from repo.locking import fresh
from repo.models import Consent, Deal, Demand, Instruction, other
from repo.rule_settings import COMPENSATION_BY, DEMANDS_BY
from repo.rules import cover
from repo.running import revaluation
from repo.settlement import claims, closing, instructions

MUST_PAY = _("%(member)s must pay compensation of %(amount)s by %(due)s.")


def unpaid_demand(deal: Deal) -> Demand | None:
    return deal.demands.filter(state__in=Demand.UNPAID).first()


def describe(owed: Demand, message: object = MUST_PAY) -> Text:
    payer = timeline.code_of(owed.deal, owed.payer)
    return Text(message, member=payer, amount=Tenge(owed.amount), due=owed.due_at)


def check_demand(deal: Deal, side: str) -> None:
    require_running_direct(deal, "RA 15")
    require_by(DEMANDS_BY, "RA 18, 20")
    standing = unpaid_demand(deal)
    if standing and (standing.ordered_at or not standing.was_missed):
        raise Refusal("already_demanded", _("An earlier demand is still being paid."), "RA 24")
    now = revaluation.cover_of(deal)
    if revaluation.entitled_side(deal, now) != side:
        message = _("DKP is %(deficit)s and the risk level is %(level)s, so this side may demand nothing.")
        raise Refusal(
            "not_entitled", message, "RA 16", deficit=now.deficit().value, level=deal.risk_level_pct
        )


@transaction.atomic
def demand(deal: Deal, side: str) -> Demand:
    """A missed demand is replaced, as the new one covers the whole of the deviation."""
    deal = fresh(deal)
    check_demand(deal, side)
    today = clock.today()
    if missed := unpaid_demand(deal):
        mark_missed(missed.due_at)
        claims.charge_late_return(missed, today)
        advance(missed, "replace")
    owed = revaluation.cover_of(deal).compensation()
    due_at = clock.at(today, COMPENSATION_BY.on(today))
    made = deal.demands.create(
        payer=other(side), amount=owed.value, working=texts.store(owed.working), due_at=due_at
    )
    _record(made, "demand", MUST_PAY, "RA 24")
    return made


def check_payment(deal: Deal, side: str) -> Demand:
    require_running_direct(deal, "RA 15")
    owed = unpaid_demand(deal)
    if owed is None or owed.payer != side or owed.ordered_at:
        raise Refusal("nothing_to_pay", _("No demand for compensation awaits this side's payment."), "RA 24")
    return owed


@transaction.atomic
def order_payment(deal: Deal, side: str) -> None:
    owed = check_payment(fresh(deal), side)
    owed.ordered_at = clock.now()
    owed.save()
    _record(owed, "pay", _("%(member)s has ordered the payment of %(amount)s."), "RA 24")
    _instruct_if_confirmed(owed)


def unconfirmed_sides(owed: Demand) -> list[str]:
    given = {consent.side for consent in owed.consents.all()}
    return [
        party.side for party in owed.deal.parties.all() if party.is_controlled and party.side not in given
    ]


def check_confirmation(deal: Deal, side: str) -> Demand:
    require_running_direct(deal, "RA 31")
    owed = unpaid_demand(deal)
    is_waiting = owed and owed.ordered_at and not instructions.awaited(deal, Instruction.Kind.COMPENSATION)
    if not (owed and is_waiting and side in unconfirmed_sides(owed)):
        raise Refusal("nothing_to_confirm", _("Nothing awaits this confirmation."), "RA 31")
    return owed


@transaction.atomic
def confirm(deal: Deal, side: str, *, agree: bool) -> None:
    """After a refusal the demand stands, and its payer may order the payment again."""
    deal = fresh(deal)
    owed = check_confirmation(deal, side)
    timeline.record_confirmation(deal, side, Instruction.Kind.COMPENSATION.label, agree)
    if agree:
        owed.consents.create(side=side, capacity=Consent.Capacity.CONTROLLER)
        _instruct_if_confirmed(owed)
    else:
        _take_back_order(owed)


def paid(owed: Demand, moment: datetime) -> None:
    owed.paid_at = moment
    owed.save()
    day = clock.day_of(moment)
    claims.charge_late_return(owed, day)
    owed = advance(owed, "pay")
    _record(owed, "paid", _("%(member)s has paid compensation of %(amount)s."), "RA 23")
    book(owed.deal, claims.signed(owed), day, owed)


def payment_failed(owed: Demand) -> None:
    _take_back_order(owed)
    _record(owed, "payment_failed", _("The payment of %(amount)s by %(member)s failed."), "RA 24")
    closing.reinstruct(owed.deal)


def book(deal: Deal, amount: Decimal, day: date, owed: Demand | None = None) -> None:
    """Adds `amount` to `held`."""
    deal.compensations.create(
        day=day, amount=amount, returned=cover.returned_part(amount, deal.held), demand=owed
    )
    revaluation.revalue(deal)
    closing.reinstruct(deal)


def next_deadline() -> datetime | None:
    return Demand.objects.filter(state=Demand.State.DUE).aggregate(first=Min("due_at"))["first"]


def mark_missed(moment: datetime) -> None:
    for owed in Demand.objects.filter(state=Demand.State.DUE, due_at__lte=moment):
        message = _(
            "%(member)s has missed compensation of %(amount)s. The other side may demand an early closing."
        )
        _record(advance(owed, "miss"), "miss", message, "RA 45")


def _instruct_if_confirmed(owed: Demand) -> None:
    if not unconfirmed_sides(owed):
        instructions.order(owed.deal, Instruction.Kind.COMPENSATION, owed.payer, owed.amount, demand=owed)
        closing.reinstruct(owed.deal)


def _take_back_order(owed: Demand) -> None:
    owed.consents.all().delete()
    owed.ordered_at = None
    owed.save()


def _record(owed: Demand, action: str, message: object, clause: str) -> None:
    timeline.record(owed.deal, action, describe(owed, message), clause=clause)
