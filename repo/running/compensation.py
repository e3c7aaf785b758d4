"""Compensation: demanded, ordered by its payer, confirmed, and settled by the depository (RA 18-26, 31)."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from core import clock, texts
from core.compiled import compiled
from core.reckoning import Difference
from core.refusals import Refusal
from core.rules.money import ZERO
from core.rules.text import Phrase, Tenge, Text, Words
from core.states import advance, lock
from repo import hooks, timeline
from repo.checks import require_by, require_running_direct
from repo.locking import fresh
from repo.models import Compensation, Consent, CorporateAction, Deal, Demand, Instruction, Side, other
from repo.rule_settings import COMPENSATION_BY, DEMANDS_BY
from repo.rules import cover
from repo.running import revaluation
from repo.settlement import closing, instructions

MUST_PAY = _("%(member)s must pay compensation of %(amount)s by %(due)s.")


def unpaid_demand(deal: Deal) -> Demand | None:
    return next((owed for owed in deal.demands.all() if owed.state in Demand.UNPAID), None)


def describe(owed: Demand, message: Phrase = MUST_PAY) -> Text:
    payer = timeline.code_of(owed.deal, owed.payer)
    return Text(message, member=payer, amount=Tenge(owed.amount), due=owed.due_at)


def check_demand(deal: Deal, side: str) -> None:
    require_running_direct(deal, "RA 15")
    require_by(DEMANDS_BY, "RA 18, 20")
    standing = unpaid_demand(deal)
    if standing and (not standing.was_missed or instructions.awaited(deal, Instruction.Kind.COMPENSATION)):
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
        advance(missed, "replace")
    owed = revaluation.cover_of(deal).compensation()
    due_at = clock.at(today, COMPENSATION_BY.on(today))
    made = deal.demands.create(
        payer=other(side),
        amount=owed.value,
        demanded=owed.value,
        last_compensation_id=max((each.pk for each in deal.compensations.all()), default=0),
        working=texts.store(owed.working),
        due_at=due_at,
    )
    _record(made, "demand", MUST_PAY, "RA 24")
    if missed:
        hooks.facts_changed(Q(pk=deal.pk), _("A demand for compensation has ended."))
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
        _refuse(owed, [side])


def paid(owed: Demand, moment: datetime, amount: Decimal | None = None) -> None:
    """`amount` is what the depository moved, where that may differ from what is now due."""
    moved = owed.amount if amount is None else amount
    if owed.state != Demand.State.PAID or (owed.paid_at and moment < owed.paid_at):
        owed.paid_at, owed.ended_on = moment, clock.day_of(moment)
        owed.save()
    if owed.state != Demand.State.PAID:
        owed = advance(owed, "pay")
    payer = timeline.code_of(owed.deal, owed.payer)
    what = Text(_("%(member)s has paid compensation of %(amount)s."), member=payer, amount=Tenge(moved))
    timeline.record(owed.deal, "paid", what, clause="RA 23")
    signed = moved if owed.payer == Side.BUYER else -moved
    book(lock(owed.deal), signed, clock.day_of(moment), owed)


def take_back_payment(owed: Demand, moment: datetime, amount: Decimal) -> None:
    """The report of this payment was wrong. The demand stands again, unless events have overtaken it."""
    deal = lock(owed.deal)
    # One that withdrawn principal has opened again is not paid, and the reckoning sets its sum.
    if owed.state == Demand.State.PAID:
        _mark_unpaid(owed, deal)
    book(deal, -amount if owed.payer == Side.BUYER else amount, clock.day_of(moment), owed)


def _mark_unpaid(owed: Demand, deal: Deal) -> None:
    if other_payment := deal.instructions.filter(demand=owed, state=Instruction.State.SETTLED).last():
        assert other_payment.settled_at
        owed.paid_at, owed.ended_on = other_payment.settled_at, clock.day_of(other_payment.settled_at)
        owed.save()
    elif later := deal.demands.filter(pk__gt=owed.pk).first():
        advance(owed, "lapse_unpaid", clock.day_of(later.made_at))
    elif deal.ended_on:
        advance(owed, "lapse_unpaid", deal.ended_on)
    else:
        advance(owed, "reopen")


def payment_failed(owed: Demand) -> None:
    _take_back_order(owed)
    _record(owed, "payment_failed", _("The payment of %(amount)s by %(member)s failed."), "RA 24")
    closing.reinstruct(owed.deal)


def book(
    deal: Deal, amount: Decimal, day: date, owed: Demand | None = None, action: CorporateAction | None = None
) -> None:
    """Adds `amount` to `held`."""
    returned = cover.returned_part(amount, deal.held)
    link = "again_for" if owed and Compensation.objects.filter(demand=owed).exists() else "demand"
    deal.compensations.create(day=day, amount=amount, returned=returned, action=action, **{link: owed})
    if deal.state == Deal.State.OPEN:
        revaluation.revalue(deal)
        closing.reinstruct(deal)


def differences(deal: Deal) -> Iterator[Difference]:
    """RA 34: principal that the issuer repays counts towards an open demand on the seller."""
    for owed in deal.demands.all():
        since = [
            each
            for each in deal.compensations.all()
            if each.action_id and each.pk > owed.last_compensation_id
        ]
        is_unpaid = owed.state in Demand.UNPAID
        if not (is_unpaid or _may_open_again(deal, owed, since)):
            continue
        left = _left_to_pay(deal, owed, since)
        if since and left != (owed.amount if is_unpaid else ZERO):
            what = Text(
                _("The demand on repo %(deal)s should stand at %(amount)s."),
                deal=deal.number,
                amount=Tenge(left),
            )
            yield Difference(what, partial(_revise, owed, left, max(each.day for each in since)))
        elif (is_unpaid and owed.ordered_at) and not (
            unconfirmed_sides(owed) or instructions.awaited(deal, Instruction.Kind.COMPENSATION)
        ):
            yield Difference(instructions.overdue_words(deal), partial(_instruct, owed))


def _may_open_again(deal: Deal, owed: Demand, principal: list[Compensation]) -> bool:
    """Whether principal was taken back. A later demand, or the deal's end, takes in the whole deviation."""
    is_last = owed.pk == max(each.pk for each in deal.demands.all())
    is_met = owed.state == Demand.State.PAID and deal.state == Deal.State.OPEN
    return is_last and is_met and any(each.amount > 0 for each in principal)


def _left_to_pay(deal: Deal, owed: Demand, principal: list[Compensation]) -> Decimal:
    if owed.payer != Side.SELLER:
        return owed.amount if owed.state in Demand.UNPAID else ZERO
    repaid = max(-sum((each.amount for each in principal), ZERO), ZERO)
    settled = -sum((each.amount for each in deal.compensations.all() if each.answers == owed.pk), ZERO)
    return max(owed.demanded - repaid - settled, ZERO)


def _instruct(owed: Demand, cause: Words) -> None:
    _instruct_if_confirmed(owed)


def _revise(owed: Demand, left: Decimal, repaid_on: date, cause: Words) -> None:
    was_instructed = instructions.awaited(owed.deal, Instruction.Kind.COMPENSATION)
    instructions.revoke(owed.deal, Instruction.Kind.COMPENSATION)
    if was_met := owed.state == Demand.State.PAID:
        owed = advance(owed, "reopen")
    if was_met or left > owed.amount:
        # The payer has ordered no payment of this sum.
        _take_back_order(owed)
        if was_instructed:
            closing.reinstruct(lock(owed.deal))
    owed.amount = left
    owed.paid_at = None if left else max(owed.made_at, clock.at(repaid_on))
    owed.save()
    if left:
        _record(owed, "demand_revised", MUST_PAY, "RA 34")
    else:
        _record(
            advance(owed, "pay"), "paid", _("The issuer's payment has met the demand on %(member)s."), "RA 34"
        )
        closing.reinstruct(lock(owed.deal))


def next_deadline() -> datetime | None:
    return _deadlines.first()


@compiled
def _deadlines() -> QuerySet[Demand, datetime]:
    return (
        Demand.objects.filter(state=Demand.State.DUE).order_by("due_at").values_list("due_at", flat=True)[:1]
    )


def mark_missed(moment: datetime) -> None:
    for owed in Demand.objects.filter(state=Demand.State.DUE, due_at__lte=moment):
        is_waiting = owed.ordered_at and not instructions.awaited(owed.deal, Instruction.Kind.COMPENSATION)
        if is_waiting and (silent := unconfirmed_sides(owed)):
            _refuse(owed, silent)
        if owed.held_up_by_payee:
            message = _("The payment of %(amount)s by %(member)s was held up by the other side's controller.")
        else:
            message = _(
                "%(member)s has missed compensation of %(amount)s. "
                "The other side may demand an early closing."
            )
        _record(advance(owed, "miss"), "miss", message, "RA 45")


def _refuse(owed: Demand, sides: list[str]) -> None:
    """A controller's refusal, or its silence at the deadline, counts as its own side's."""
    if other(owed.payer) in sides and owed.ordered_at and owed.ordered_at <= owed.due_at:
        owed.held_up_by_payee = True
    _take_back_order(owed)


def _instruct_if_confirmed(owed: Demand) -> None:
    if not unconfirmed_sides(owed):
        if owed.held_up_by_payee and not owed.was_missed:
            Demand.objects.filter(pk=owed.pk).update(held_up_by_payee=False)
        instructions.order(owed.deal, Instruction.Kind.COMPENSATION, owed.payer, owed.amount, demand=owed)
        closing.reinstruct(owed.deal)


def _take_back_order(owed: Demand) -> None:
    owed.consents.all().delete()
    owed.ordered_at = None
    owed.save()


def _record(owed: Demand, action: str, message: Phrase, clause: str) -> None:
    timeline.record(owed.deal, action, describe(owed, message), clause=clause)
