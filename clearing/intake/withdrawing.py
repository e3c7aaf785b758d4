"""Takes back all that a file stored, and frees its ids for the corrected file."""

from collections import Counter
from datetime import date
from typing import Any

from django.db import connection
from django.db.models import F, QuerySet, Value
from django.db.models.functions import Concat
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.intake import checks, senders
from clearing.intake.flows import Flows, in_units
from clearing.market import days
from clearing.models import CompleteDay, Correction, Order, Submission, SuppliedPrice, Trade
from clearing.models.feed import WITHDRAWN_MARK
from core import audit
from core.loads.models import Load
from core.refusals import Refusal

KINDS = ("trades", "orders", "prices")

# One statement, as a file may hold a million trades. What the trading system cancelled stays cancelled,
# under its own id, or the corrected file would bring it back.
_WITHDRAW = """
    UPDATE clearing_trade
    SET trade_id = trade_id || %(suffix)s, state = 'withdrawn', ended_by_id = coalesce(ended_by_id, %(by)s)
    WHERE day = %(day)s AND submission_id = ANY(%(submissions)s) AND NOT EXISTS (
        SELECT FROM clearing_submission WHERE id = ended_by_id AND source = 'trading_system')
    RETURNING ended_by_id = %(by)s, series_id, buyer_member_id, seller_member_id, quantity, price
"""


def submissions_of(load: Load) -> QuerySet[Submission]:
    return Submission.objects.filter(load=load).exclude(kind=Submission.Kind.WITHDRAWAL).order_by("day", "pk")


def days_of(load: Load) -> list[date]:
    return sorted(set(submissions_of(load).values_list("day", flat=True)))


def standing_trades(load: Load) -> QuerySet[Trade]:
    stored = list(submissions_of(load).values_list("pk", flat=True))
    return Trade.objects.filter(day__in=days_of(load), submission__in=stored, state=Trade.State.REPORTED)


def orders_of(load: Load) -> QuerySet[Order]:
    return Order.objects.filter(day__in=days_of(load), load=load)


def check(load: Load) -> None:
    """Keeps sessions away until the transaction ends."""
    last_cleared = days.lock_for_intake()
    if load.kind not in KINDS or load.state != Load.State.LOADED:
        raise Refusal(
            "not_withdrawable", _("Only a loaded file of trades, orders or prices can be withdrawn.")
        )
    if Correction.objects.filter(load=load).exists():
        raise Refusal("already_withdrawn", _("This file has already been withdrawn."))
    if not (concerned := days_of(load)):
        raise Refusal("nothing_stored", _("Nothing is on record as having come from this file."))
    if last_cleared and concerned[0] <= last_cleared:
        message = _("%(day)s has been cleared. Reopen it if it is the last day, or else void its trades.")
        raise Refusal("day_cleared", message, "CR 18.5", day=concerned[0])
    trades = standing_trades(load)
    if voided := trades.filter(pk__in=Correction.objects.exclude(trade=None).values("trade")).first():
        raise Refusal("already_voided", _("Trade %(id)s has already been voided."), id=voided.pk)
    sides = trades.values_list("buyer__code", flat=True).union(trades.values_list("seller__code", flat=True))
    checks.require_trading(sorted(sides))


def withdraw(load: Load) -> Counter[int]:
    """Returns how many standing trades, or orders, each member has lost, by its id."""
    check(load)
    lost: Counter[int] = Counter()
    flows = Flows()
    for day in days_of(load):
        stored = submissions_of(load).filter(day=day)
        mark = Submission.objects.create(
            day=day, kind=Submission.Kind.WITHDRAWAL, source=senders.source(), sender=audit.actor(), load=load
        )
        if load.kind == "prices":
            _restore_prices(day, stored)
        elif load.kind == "orders":
            lost += _withdraw_orders(load, day)
        else:
            lost += _withdraw_trades(mark, stored, flows)
        for declared in CompleteDay.objects.filter(day=day):
            audit.record("withdraw_declaration", declared, _("No longer complete: a file was withdrawn"))
            declared.delete()
    if touched := flows.store():
        hooks.trades_changed(touched)
    return lost


def _suffix(load_id: int | None) -> str:
    return f"{WITHDRAWN_MARK}#{load_id}"


def _withdraw_orders(load: Load, day: date) -> Counter[int]:
    """Each ends as it was placed, so it never stood."""
    orders = Order.objects.filter(day=day, load=load)
    lost = Counter(orders.values_list("member", flat=True))
    orders.update(order_id=Concat("order_id", Value(_suffix(load.pk))), ended_at=F("placed_at"))
    hooks.orders_changed({day})
    return lost


def _withdraw_trades(mark: Submission, stored: QuerySet[Submission], flows: Flows) -> Counter[int]:
    values: dict[str, Any] = {
        "suffix": _suffix(mark.load_id),
        "by": mark.pk,
        "day": mark.day,
        "submissions": list(stored.values_list("pk", flat=True)),
    }
    lost: Counter[int] = Counter()
    with connection.cursor() as cursor:
        cursor.execute(_WITHDRAW, values)
        for was_standing, series, buyer, seller, quantity, price in cursor:
            if was_standing:
                flows.add([(mark.day, series)], [buyer], [seller], [-quantity], [in_units(price)])
                lost.update({buyer, seller})
    return lost


def _restore_prices(day: date, stored: QuerySet[Submission]) -> None:
    """The price before the file's holds again. Every price that was ever sent stays with its submission."""
    others = senders.standing(day).exclude(pk__in=stored)
    for supplied in SuppliedPrice.objects.filter(submission__in=stored).select_related("series"):
        audit.record("withdraw_price", supplied, _("Withdrawn"), price=supplied.price)
        if earlier := others.filter(kind=supplied.kind, subject=supplied.series.code).last():
            restored = {"price": earlier.price, "supplied_at": earlier.sent_at, "submission": earlier}
            SuppliedPrice.objects.filter(pk=supplied.pk).update(**restored)
        else:
            supplied.delete()
