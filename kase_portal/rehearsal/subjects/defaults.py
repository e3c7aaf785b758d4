"""Defaults: what is owed and called, and the decisions of the Board and the Council."""

from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.defaults import (
    dues,
    endings,
    guarantee_calls,
    halts,
    insolvency,
    orders,
    penalties,
    reserve,
)
from clearing.defaults.models import Default, LiquidationOrder
from clearing.models import Order, Series
from core import clock
from core.models import Decision, ForceMajeure
from core.reckoning import reckon
from core.refusals import Refusal
from core.rules.money import ZERO
from core.snapshot import forget
from core.validation import save_valid
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.subjects.members import receive
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact
from members import invoices
from members.announcements.force_majeure import CAUSE
from members.models import Invoice, Member
from members.suspensions import arrears

COUNCIL = Decision.Body.COUNCIL

fact("member", "guarantee_due")(guarantee_calls.guarantee_due)
fact("member", "owed_to_funds")(dues.owed_to_funds)
fact("member", "penalty_running")(penalties.running_total)
fact("member", "suspended")(lambda member: member.is_suspended())
fact("series", "suspended")(lambda item: halts.suspension_at(item.series, clock.now()) is not None)


def _unpaid_penalties(member: Member) -> list[Invoice]:
    return [invoice for invoice in invoices.unpaid(member) if invoice.kind == Invoice.Kind.PENALTY]


@fact("member", "penalty_due")
def penalty_due(member: Member) -> Decimal:
    return sum((invoice.outstanding for invoice in _unpaid_penalties(member)), ZERO)


def _standing_orders(member: Member, series: str) -> list[LiquidationOrder]:
    return list(orders.standing().filter(default__member=member, series__code=series).order_by("pk"))


@fact("member", "liquidation_quantity", suffixes="series")
def liquidation_quantity(member: Member, series: str) -> int:
    standing = _standing_orders(member, series)
    return sum(order.remaining if order.side == Order.Side.BUY else -order.remaining for order in standing)


@fact("member", "liquidation_price", suffixes="series")
def liquidation_price(member: Member, series: str) -> Decimal | None:
    return next((order.limit_price for order in _standing_orders(member, series)), None)


def _case(code: str) -> Default:
    case = dues.open_cases().filter(member=by_code(Member, code)).first()
    if case is None:
        raise Refusal("no_default", _("%(member)s is not in default."), member=code)
    return case


@action("late_deposit")
def late_deposit(
    stage: Stage, *, member: str, amount: Decimal, arrived: datetime, guarantee: str = "", id: str = ""
) -> None:
    receive(stage, member, amount, guarantee, id, arrived)


@action("undo_insolvency")
def undo_insolvency(stage: Stage, *, member: str) -> None:
    """The timetable may have done it already."""
    last = Default.objects.filter(member=by_code(Member, member)).first()
    if not (last and last.state == Default.State.UNDONE):
        insolvency.undo(_case(member))


@action("split_liquidation_order")
def split_order(
    stage: Stage, *, member: str, series: str, quantities: list[int], prices: list[Decimal]
) -> None:
    standing = _standing_orders(by_code(Member, member), series)
    if not standing or len(quantities) != len(prices):
        raise Refusal(
            "bad_split", _("This needs a standing liquidation order, and a price for each quantity.")
        )
    orders.split_order(standing[0], list(zip(quantities, prices, strict=True)))


@action("pay_penalties")
def pay_penalties(stage: Stage, *, member: str) -> None:
    for invoice in _unpaid_penalties(by_code(Member, member)):
        invoices.pay(invoice, invoice.outstanding, stage.key())


@action("suspend_for_arrears")
def suspend(stage: Stage, *, member: str, starts_on: date | None = None) -> None:
    arrears.suspend(by_code(Member, member), decision(stage), starts_on)


@action("reinstate")
def reinstate(stage: Stage, *, member: str) -> None:
    endings.reinstate(_case(member), decision(stage))


@action("expel_defaulter")
def expel(stage: Stage, *, member: str) -> None:
    endings.expel(_case(member), decision(stage, COUNCIL))


@action("suspend_trading")
def suspend_trading(stage: Stage, *, series: str = "", until: datetime | None = None) -> None:
    halts.suspend_trading(
        decision(stage), "Rehearsal", by_code(Series, series) if series else None, ends_at=until
    )


@action("end_series")
def end_series(stage: Stage, *, series: str, day: date) -> None:
    halts.end_series(by_code(Series, series), day, decision(stage, COUNCIL))


@action("add_to_reserve")
def add_to_reserve(stage: Stage, *, amount: Decimal) -> None:
    reserve.contribute(amount, decision(stage, COUNCIL))


@action("force_majeure")
def force_majeure(stage: Stage, *, until: datetime, since: datetime | None = None) -> None:
    ground = ForceMajeure.Ground.PAYMENT_SYSTEM
    save_valid(
        ForceMajeure(ground=ground, began_at=since or clock.now(), ended_at=until, description="Rehearsal")
    )
    forget()
    reckon(cause=CAUSE)
