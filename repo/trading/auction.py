"""Automatic repo: a continuous auction in rate and amount (RR 7, 13). The matching rules are assumed."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.keys import first_use
from core.refusals import Conflict, Refusal
from core.snapshot import snapshot
from core.states import advance
from repo.checks import require_between, require_money, require_trading_hours
from repo.locking import fresh
from repo.market.eligibility import Principal
from repo.models import Instrument, Order, Security
from repo.trading import matching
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
    seen: str | None = None,
) -> Order:
    """Matches the order, and leaves the rest in the book. A known key returns the first order.

    `seen` is the digest of the preview that the member confirmed.
    """
    content = _content(principal, fresh(instrument), side, amount, rate, security)
    if known := first_use(Order.objects.filter(member=principal.account.member), key, **content):
        return known
    with snapshot():
        plan = _plan(Order(key=key, remaining=amount, **content))
        if seen and seen != plan.digest:
            raise Conflict(
                "book_changed", _("The book has changed. Look at the deals again before you go on.")
            )
        order = plan.order
        order.save()
        audit.record("place", order, Order.State.RESTING.label)
        for match in plan.matches:
            orders = matching.by_side(order, match.resting)
            conclude(match.deal, {side: Principal.of(each) for side, each in orders.items()}, orders)
            _leave(match.resting, match.resting.remaining - match.amount)
        return _leave(order, plan.rest) if plan.matches else order


@snapshot()
def preview(
    principal: Principal,
    instrument: Instrument,
    side: str,
    amount: Decimal,
    rate: Decimal,
    security: Security | None = None,
) -> matching.Plan:
    """What `place` would do now, after all its checks."""
    return _plan(Order(remaining=amount, **_content(principal, instrument, side, amount, rate, security)))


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


def _content(
    principal: Principal,
    instrument: Instrument,
    side: str,
    amount: Decimal,
    rate: Decimal,
    security: Security | None,
) -> dict[str, object]:
    security = security if side == Order.Side.BORROW else None
    content = {"instrument": instrument, "side": side, "amount": amount, "rate": rate, "security": security}
    return content | principal.fields()


def _plan(order: Order) -> matching.Plan:
    require_trading_hours()
    if not order.instrument.is_traded:
        raise Refusal(
            "not_traded", _("%(instrument)s is not traded."), "RR 8", instrument=order.instrument.code
        )
    require_order_limits(order.amount, order.rate)
    return matching.Matcher(order, list(_crossing(order))).plan()


def _crossing(order: Order) -> QuerySet[Order]:
    """Other members' orders that this one would trade with: best rate first, then earliest."""
    others = resting_orders(order.instrument).exclude(side=order.side).exclude(member=order.member)
    if order.side == Order.Side.BORROW:
        return others.filter(rate__lte=order.rate).order_by("rate", "pk")
    return others.filter(rate__gte=order.rate).order_by("-rate", "pk")


def _leave(order: Order, remaining: Decimal) -> Order:
    if not remaining:
        return advance(order, "fill")
    order.remaining = remaining
    order.save(update_fields=["remaining"])
    return order
