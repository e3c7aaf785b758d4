"""The claims that a deal's facts give, each under the name of its cause. This only reads."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import TypedDict

from django.utils.translation import gettext_lazy as _

from core import calendar, clock, deadlines
from core.rules.money import ZERO
from core.rules.text import Tenge
from repo.market import corporate_actions
from repo.models import Claim, CorporateAction, Deal, Demand, Side, other
from repo.rule_settings import INCOME_DAYS, LATE_RETURN_PCT, SURCHARGE_PCT
from repo.rules import cover, penalties
from repo.rules.figures import Figure, money
from repo.running.revaluation import cover_of
from repo.settlement import claims, closing, opening

Kind, State = Claim.Kind, Deal.State


class _Terms(TypedDict, total=False):
    due_at: datetime | None
    daily_pct: Fraction
    last_free_day: date | None
    runs_from: datetime | None


@dataclass(frozen=True)
class Owed:
    """`terms` are further arguments of `claims.raise_claim`."""

    cause: str
    kind: Claim.Kind
    debtor: str
    figure: Figure
    terms: _Terms = field(default_factory=lambda: _Terms())


def on(deal: Deal) -> dict[str, Owed]:
    found = [*_income(deal), *_late_returns(deal), *_penalty(deal), *_adjustment(deal), *_refunds(deal)]
    return {each.cause: each for each in found if each.figure.value > 0}


def closing_penalty(deal: Deal) -> Figure | None:
    """RA 43: by the price and the compensation of the day of the break, as they are now known."""
    guilty = _at_fault(deal)
    if not (deal.state == State.CLOSING_FAILED and deal.is_direct and len(guilty) == 1):
        return None
    day = deal.ended_on or deal.closing_date
    surcharge, by_seller = SURCHARGE_PCT.on(day), guilty == [Side.SELLER]
    return penalties.broken_closing(
        cover_of(deal, day), deal.exact_rate, surcharge, deal.days_to(day), deal.year, by_seller=by_seller
    )


def _at_fault(deal: Deal) -> list[str]:
    return [party.side for party in deal.parties.all() if party.at_fault]


def _income(deal: Deal) -> Iterator[Owed]:
    for reach in deal.reaches.all():
        action = reach.action
        is_kept = action.kind == CorporateAction.Kind.INCOME and deal.buyer_keeps_income
        if deal.is_direct and reach.amount and not (reach.is_compensation or is_kept):
            days = INCOME_DAYS.on(reach.day) if deal.income_days is None else deal.income_days
            terms: _Terms = {
                "runs_from": clock.at(reach.day),
                "due_at": deadlines.within_working_days(reach.day, days),
                "daily_pct": deal.exact_rate / deal.year,
                "last_free_day": calendar.add_working_days(reach.day, days + 1) - calendar.DAY,
            }
            received = corporate_actions.received(action, deal.quantity)
            yield Owed(f"income:{action.pk}:{reach.day}", Kind.INCOME, Side.BUYER, received, terms)


def _late_returns(deal: Deal) -> Iterator[Owed]:
    """RA 23, 46: the part of a demand that gives back compensation is charged for each day late."""
    for demand in deal.demands.all():
        if demand.ended_on and not demand.held_up_by_payee:
            due_on = clock.day_of(demand.due_at)
            returned = cover.returned_part(claims.signed(demand), _held_before(deal, demand))
            rate = Fraction(LATE_RETURN_PCT.on(due_on))
            late = penalties.balance(returned, [], rate, due_on, demand.ended_on, "RA 23, 46")
            yield Owed(f"late:{demand.pk}", Kind.LATE_PENALTY, demand.payer, late.charge)


def _held_before(deal: Deal, demand: Demand) -> Decimal:
    assert demand.ended_on
    earlier = (
        each.amount
        for each in deal.compensations.all()
        if each.day <= demand.ended_on and (each.answers or 0) < demand.pk
    )
    return sum(earlier, ZERO)


def _penalty(deal: Deal) -> Iterator[Owed]:
    if deal.penalty and (guilty := _at_fault(deal)):
        kind = Kind.OPENING_PENALTY if deal.state == State.OPENING_FAILED else Kind.CLOSING_PENALTY
        figure = closing_penalty(deal) or opening.penalty_for(deal)
        yield Owed(f"{kind}:{guilty[0]}", kind, guilty[0], figure)


def _adjustment(deal: Deal) -> Iterator[Owed]:
    """A settled leg stands, so what turns out to belong in the net sum is paid beside it."""
    if deal.state == State.CLOSED and deal.final_payment is not None:
        due = closing.net_sum(deal).value
        debtor = Side.SELLER if due > deal.final_payment else Side.BUYER
        inputs = [
            (_("The net sum as the facts now give it"), Tenge(due)),
            (_("Settled"), Tenge(deal.final_payment)),
        ]
        figure = money(abs(due - deal.final_payment), Kind.ADJUSTMENT.label, "RA 10, 27-30", inputs)
        yield Owed(f"adjustment:{debtor}", Kind.ADJUSTMENT, debtor, figure)


def _refunds(deal: Deal) -> Iterator[Owed]:
    for claim in deal.claims.all():
        if overpaid := claim.balance.overpaid:
            payer = Side.SELLER if claim.debtor_id == deal.seller_id else Side.BUYER
            figure = money(overpaid, Kind.REFUND.label, "RA 48", [(_("Claim"), str(claim))])
            yield Owed(f"refund:{claim.pk}", Kind.REFUND, other(payer), figure)
