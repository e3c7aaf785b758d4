"""Automatic repo: a continuous auction in rate and amount (RR 7, 13). The matching rules are assumed."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.keys import first_use
from core.refusals import Refusal
from core.states import advance
from repo.guards import require_between, require_money, require_trading_hours
from repo.locking import fresh
from repo.market import eligibility
from repo.market.eligibility import Principal
from repo.models import Deal, Instrument, Order, Security, Side
from repo.trading import quotes
from repo.trading.concluding import conclude

LEAST_RATE, MOST_RATE = -50, 1000


@transaction.atomic
def place(
    key: str,
    principal: Principal,
    instrument: Instrument,
    side: str,
    amount: Decimal,
    rate: Decimal,
    security: Security | None = None,
) -> Order:
    """Matches the order, and leaves the rest in the book. A known key returns the first order."""
    instrument = fresh(instrument)
    security = security if side == Order.Side.BORROW else None
    content = {"instrument": instrument, "side": side, "amount": amount, "rate": rate, "security": security}
    content |= principal.fields()
    if known := first_use(Order.objects.filter(member=principal.account.member), key, **content):
        return known
    order = Order(key=key, remaining=amount, **content)
    _check(order)
    order.save()
    audit.record("place", order, Order.State.RESTING.label)
    for resting in _crossing(order):
        if deal := _quote(order, resting):
            order = _strike(deal, order, resting)
        if not order.remaining:
            break
    return order


@transaction.atomic
def cancel(order: Order) -> Order:
    return advance(fresh(order), "cancel")


def lapse_day(day: date) -> None:
    for order in Order.objects.filter(state=Order.State.RESTING, day__lte=day):
        advance(order, "lapse")


def resting_orders(instrument: Instrument) -> QuerySet[Order]:
    return instrument.orders.filter(state=Order.State.RESTING, day=clock.today())


def require_order_limits(amount: Decimal, rate: Decimal) -> None:
    require_money(_("Amount"), amount)
    require_between(_("Rate R, %"), rate, LEAST_RATE, MOST_RATE)


def _check(order: Order) -> None:
    require_trading_hours()
    if not order.instrument.is_traded:
        raise Refusal(
            "not_traded", _("%(instrument)s is not traded."), "RR 8", instrument=order.instrument.code
        )
    require_order_limits(order.amount, order.rate)
    eligibility.require_principal(Principal.of(order), order.security)
    if order.side == Order.Side.BORROW:
        if order.security is None:
            raise Refusal("no_security", _("A borrower names the security that it gives."), "RR 9")
        quotes.automatic_deal(order.instrument, order.security, order.amount, order.rate)


def _crossing(order: Order) -> QuerySet[Order]:
    """Other members' orders that this one would trade with: best rate first, then earliest."""
    others = resting_orders(order.instrument).exclude(side=order.side).exclude(member=order.member)
    if order.side == Order.Side.BORROW:
        return others.filter(rate__lte=order.rate).order_by("rate", "pk")
    return others.filter(rate__gte=order.rate).order_by("-rate", "pk")


def _by_side(one: Order, another: Order) -> dict[str, Order]:
    borrow, lend = (one, another) if one.side == Order.Side.BORROW else (another, one)
    return {Side.SELLER: borrow, Side.BUYER: lend}


def _quote(order: Order, resting: Order) -> Deal | None:
    """None to pass the resting order over: the lender can't take the security, or a side may not deal."""
    orders = _by_side(order, resting)
    security = orders[Side.SELLER].security
    assert security
    try:
        eligibility.require_can_take(orders[Side.BUYER].account, security)
        for each in orders.values():
            eligibility.require_principal(Principal.of(each), security)
        matched = min(order.remaining, resting.remaining)
        return quotes.automatic_deal(order.instrument, security, matched, resting.rate)
    except Refusal:
        return None


def _strike(deal: Deal, order: Order, resting: Order) -> Order:
    orders = _by_side(order, resting)
    conclude(deal, {side: Principal.of(each) for side, each in orders.items()}, orders)
    matched = min(order.remaining, resting.remaining)
    _shrink(resting, matched)
    return _shrink(order, matched)


def _shrink(order: Order, matched: Decimal) -> Order:
    order.remaining -= matched
    order.save(update_fields=["remaining"])
    return order if order.remaining else advance(order, "fill")
