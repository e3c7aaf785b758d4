"""Follows the trading system's orders. Reporting the same thing again changes nothing."""

from datetime import date, datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing import days, hooks
from clearing.intake import checks
from clearing.models import Order, OrderReduction
from core import clock
from core.files.faults import excerpt
from core.refusals import Conflict, Refusal
from core.validation import save_valid


@transaction.atomic
def place_order(
    order_id: str, time: datetime, account: str, series: str, side: str, quantity: int, price: Decimal
) -> Order:
    last_cleared, day = days.lock_for_intake(), time.astimezone(clock.ALMATY).date()
    owner, listed = checks.find_account(account), checks.find_series(series)
    content = {
        "placed_at": time,
        "member": owner.member,
        "series": listed,
        "side": side,
        "quantity": quantity,
        "price": price,
    }
    if known := Order.objects.filter(day=day, order_id=order_id).first():
        if any(getattr(known, field) != value for field, value in content.items()):
            message = _("Order %(id)s is already known with other content.")
            raise Conflict("conflict", message, id=excerpt(order_id))
        return known
    checks.check_day(day, last_cleared)
    checks.check_listed(listed, day)
    checks.check_account(owner)
    checks.check_quantity(quantity)
    checks.check_price(listed, price)
    order = save_valid(Order(order_id=order_id, day=day, remaining=quantity, **content))
    hooks.orders_changed({day})
    return order


@transaction.atomic
def reduce_order(order_id: str, time: datetime, remaining: int) -> Order:
    """Part of the order has been filled. With nothing remaining it ends."""
    order, last_cleared = _find(order_id, time)
    if order.reductions.filter(at=time, remaining=remaining).exists():
        return order
    _check_standing(order, time, last_cleared)
    if not 0 <= remaining < order.remaining:
        message = _("What remains of order %(id)s must be less than %(remaining)s.")
        raise Refusal("bad_remaining", message, id=order_id, remaining=order.remaining)
    OrderReduction.objects.create(order=order, at=time, remaining=remaining)
    order.remaining, order.ended_at = remaining, None if remaining else time
    return _changed(order)


@transaction.atomic
def cancel_order(order_id: str, time: datetime) -> Order:
    order, last_cleared = _find(order_id, time)
    if order.ended_at == time:
        return order
    _check_standing(order, time, last_cleared)
    order.ended_at = time
    return _changed(order)


def _find(order_id: str, time: datetime) -> tuple[Order, date | None]:
    last_cleared, day = days.lock_for_intake(), time.astimezone(clock.ALMATY).date()
    order = Order.objects.select_for_update().filter(day=day, order_id=order_id).first()
    if order is None:
        raise Refusal(
            "unknown_order", _("There is no order %(id)s on %(day)s."), id=excerpt(order_id), day=day
        )
    return order, last_cleared


def _check_standing(order: Order, time: datetime, last_cleared: date | None) -> None:
    checks.check_day(order.day, last_cleared)
    if order.ended_at or time < order.placed_at:
        raise Refusal(
            "order_not_standing", _("Order %(id)s is not standing at that time."), id=order.order_id
        )


def _changed(order: Order) -> Order:
    order.save()
    hooks.orders_changed({order.day})
    return order
