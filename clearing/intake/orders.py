"""Follows the trading system's orders. Reporting the same thing again changes nothing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from django.db import IntegrityError, transaction
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.intake import checks, senders
from clearing.market import days
from clearing.models import Order, OrderReduction, Submission
from core import clock
from core.files.faults import Faults, excerpt
from core.files.tables import BATCH_ROWS, Memo
from core.loads.hooks import running_load
from core.loads.kinds import Tally
from core.refusals import Conflict, Refusal


class OrderRow(NamedTuple):
    """An order, and what has become of it. Each further partial fill repeats the row."""

    row: int
    order_id: str
    time: datetime
    account: str
    series: str
    side: str
    quantity: int
    price: Decimal
    reduced_at: datetime | None = None
    remaining: int | None = None
    ended_at: datetime | None = None


def place_order(
    order_id: str, time: datetime, account: str, series: str, side: str, quantity: int, price: Decimal
) -> Order:
    with _opened() as book:
        book.fetch([(order_id, time)], [account])
        return book.place(order_id, time, account, series, side, quantity, price)


def reduce_order(order_id: str, time: datetime, remaining: int) -> Order:
    """Part of the order has been filled. With nothing remaining it ends."""
    with _opened() as book:
        book.fetch([(order_id, time)])
        return book.reduce(order_id, time, remaining)


def cancel_order(order_id: str, time: datetime) -> Order:
    with _opened() as book:
        book.fetch([(order_id, time)])
        return book.cancel(order_id, time)


def report_orders(rows: Iterable[OrderRow], faults: Faults) -> Tally:
    """All or none, with a few queries to a batch."""
    tally, rows = Tally(), iter(rows)
    with _opened() as book:
        while batch := list(islice(rows, BATCH_ROWS)):
            book.fetch([(row.order_id, row.time) for row in batch], {row.account for row in batch})
            for row in batch:
                before = book.changes
                try:
                    book.follow(row)
                except Refusal as refusal:
                    faults.add(row.row, "", refusal)
                tally.stored += book.changes > before
                tally.known += book.changes == before
        faults.raise_if_any()
    return tally


@contextmanager
def _opened() -> Iterator["_Book"]:
    with transaction.atomic():
        book = _Book(days.lock_for_intake())
        yield book
        book.store()
        if book.days_changed:
            hooks.orders_changed(set(book.days_changed))
        # A standing order can set the settlement price, so those from staff are shown with the session.
        if book.days_changed and (running_load() or senders.source() in Submission.BY_HAND):
            for day, count in book.days_changed.items():
                senders.record(day, Submission.Kind.ORDERS, count=count)


class _Book:
    """Changes the orders that it has fetched in memory, and stores them together."""

    def __init__(self, last_cleared: date | None) -> None:
        self.changes = 0
        self.days_changed: Counter[date] = Counter()
        self._load_id = load.pk if (load := running_load()) else None
        self._accounts = checks.Accounts()
        self._series = Memo(checks.find_series)
        self._open_days = Memo(lambda day: checks.check_day(day, last_cleared))
        self._listed = Memo(lambda key: checks.check_listed(*key))
        self._on_tick = Memo(lambda key: checks.check_price(*key))
        self._orders: dict[tuple[date, str], Order] = {}
        self._changed: dict[tuple[date, str], Order] = {}
        self._reductions: set[tuple[str, datetime, int]] = set()
        self._new_reductions: list[OrderReduction] = []

    def fetch(self, named: list[tuple[str, datetime]], accounts: Iterable[str] = ()) -> None:
        self.store()
        self._accounts.fetch(accounts)
        found = Order.objects.select_for_update().filter(
            day__in={clock.day_of(time) for _id, time in named},
            order_id__in={order_id for order_id, _time in named if order_id.isprintable()},
        )
        self._orders = {(order.day, order.order_id): order for order in found.order_by("pk")}
        reductions = OrderReduction.objects.filter(order__in=self._orders.values())
        self._reductions = set(reductions.values_list("order__order_id", "at", "remaining"))

    def store(self) -> None:
        new = [order for order in self._changed.values() if order.pk is None]
        old = [order for order in self._changed.values() if order.pk is not None]
        try:
            Order.objects.bulk_create(new)
        except IntegrityError:
            raise checks.reported_meanwhile() from None
        Order.objects.bulk_update(old, ["remaining", "ended_at", "load"], batch_size=200)
        OrderReduction.objects.bulk_create(self._new_reductions)
        self._changed, self._new_reductions = {}, []

    def follow(self, row: OrderRow) -> None:
        if (row.reduced_at is None) != (row.remaining is None):
            raise Refusal("bad_remaining", _("A partial fill needs both its time and what remains."))
        order = self.place(row.order_id, row.time, row.account, row.series, row.side, row.quantity, row.price)
        if any(later and clock.day_of(later) != order.day for later in (row.reduced_at, row.ended_at)):
            raise _not_standing(order)
        if row.reduced_at and row.remaining is not None:
            self.reduce(row.order_id, row.reduced_at, row.remaining, before_its_end=True)
        if row.ended_at:
            self.cancel(row.order_id, row.ended_at)

    def place(
        self,
        order_id: str,
        time: datetime,
        account: str,
        series: str,
        side: str,
        quantity: int,
        price: Decimal,
    ) -> Order:
        day, listed = clock.day_of(time), self._series[series]
        content: dict[str, Any] = {
            "placed_at": time,
            "member_id": self._accounts.member_of(account),
            "series_id": listed.pk,
            "side": side,
            "quantity": quantity,
            "price": price,
        }
        if known := self._orders.get((day, order_id)):
            if any(getattr(known, field) != value for field, value in content.items()):
                message = _("Order %(id)s is already known with other content.")
                raise Conflict("conflict", message, id=excerpt(order_id))
            return known
        checks.check_ids([order_id])
        self._open_days[day]
        self._listed[listed, day]
        content["account_id"], _member = self._accounts.trading(account)
        checks.check_quantity(quantity)
        self._on_tick[listed, price]
        if side not in (Order.Side.BUY, Order.Side.SELL):
            raise Refusal("bad_side", _("An order's side is buy or sell."))
        order = Order(order_id=order_id, day=day, remaining=quantity, load_id=self._load_id, **content)
        self._orders[day, order_id] = order
        return self._change(order)

    def reduce(self, order_id: str, time: datetime, remaining: int, *, before_its_end: bool = False) -> Order:
        """With `before_its_end`, the order's end may be known already: each row of a file repeats it."""
        order = self._find(order_id, time)
        if (order_id, time, remaining) in self._reductions:
            return order
        self._open_days[order.day]
        if time < order.placed_at or (order.ended_at and not (before_its_end and time <= order.ended_at)):
            raise _not_standing(order)
        if not 0 <= remaining < order.remaining:
            message = _("What remains of order %(id)s must be less than %(remaining)s.")
            raise Refusal("bad_remaining", message, id=order_id, remaining=order.remaining)
        self._reductions.add((order_id, time, remaining))
        self._new_reductions.append(OrderReduction(order=order, at=time, remaining=remaining))
        order.remaining, order.ended_at = remaining, order.ended_at if remaining else time
        return self._change(order)

    def cancel(self, order_id: str, time: datetime) -> Order:
        order = self._find(order_id, time)
        if order.ended_at == time:
            return order
        self._open_days[order.day]
        if order.ended_at or time < order.placed_at:
            raise _not_standing(order)
        order.ended_at = time
        return self._change(order)

    def _find(self, order_id: str, time: datetime) -> Order:
        day = clock.day_of(time)
        if (day, order_id) not in self._orders:
            message = _("There is no order %(id)s on %(day)s.")
            raise Refusal("unknown_order", message, id=excerpt(order_id), day=day)
        return self._orders[day, order_id]

    def _change(self, order: Order) -> Order:
        if order.load_id != self._load_id:
            order.load_id = None
        self._changed[order.day, order.order_id] = order
        self.days_changed[order.day] += 1
        self.changes += 1
        return order


def _not_standing(order: Order) -> Refusal:
    return Refusal("order_not_standing", _("Order %(id)s is not standing at that time."), id=order.order_id)
