"""Stores reported trades, all or none. They go to PostgreSQL by COPY, a batch at a time."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from django.db import IntegrityError, connection, transaction
from django.utils.translation import gettext_lazy as _

from clearing import days, hooks
from clearing.intake import checks
from clearing.intake.flows import Flows
from clearing.models import Series, Trade, TradingAccount
from core import clock
from core.files.faults import Faults, excerpt
from core.refusals import Conflict, Refusal
from core.states import advance

BATCH = 20_000
ID_LENGTH = 40
_COPY = """
    COPY clearing_trade (trade_id, day, time, series_id, buyer_id, seller_id, buyer_member_id,
                         seller_member_id, quantity, price, state) FROM STDIN
"""
_CONTENT = ("time", "series__code", "buyer__code", "seller__code", "quantity", "price")


class TradeRow(NamedTuple):
    """`row` is where faults are said to be. A plain tuple in this order will do."""

    row: int
    trade_id: str
    time: datetime
    series: str
    buyer: str
    seller: str
    quantity: int
    price: Decimal


@dataclass
class Tally:
    stored: int = 0
    known: int = 0


@transaction.atomic
def report_trades(rows: Iterable[TradeRow], faults: Faults | None = None) -> Tally:
    """A trade that is known with the same content is passed over, even if its day has been cleared.

    A reader that shares `faults` has its own listed with these.
    """
    faults = Faults() if faults is None else faults
    intake, rows = _Intake(faults), iter(rows)
    while batch := list(islice(rows, BATCH)):
        intake.take(batch)
    faults.raise_if_any()
    if touched := intake.flows.store():
        hooks.trades_changed(touched)
    return intake.tally


def report_trade(
    trade_id: str, time: datetime, series: str, buyer: str, seller: str, quantity: int, price: Decimal
) -> Tally:
    row = TradeRow(1, trade_id, time, series, buyer, seller, quantity, price)
    return report_trades([row], Faults(single=True))


@transaction.atomic
def cancel_trade(trade: Trade, reason: str = "") -> Trade:
    checks.check_day(trade.day, days.lock_for_intake())
    # Positions of a member in liquidation have been moved on the strength of its trades.
    for account in (trade.buyer, trade.seller):
        checks.check_account(checks.find_account(account.code))
    trade = advance(trade, "cancel", note=reason)
    flows = Flows()
    sides = (trade.buyer_member_id, trade.seller_member_id)
    flows.add(trade.day, trade.series_id, *sides, trade.quantity, trade.price, sign=-1)
    hooks.trades_changed(flows.store())
    return trade


class _Faulty(Exception):
    def __init__(self, column: str, refusal: Refusal) -> None:
        self.column, self.refusal = column, refusal


def _remembered(column: str, check: Callable[..., Any]) -> Callable[..., Any]:
    """A file repeats its codes and prices, so each good one is checked once."""

    @cache
    def checked(*values: Any) -> Any:
        try:
            return check(*values)
        except Refusal as refusal:
            raise _Faulty(column, refusal) from None

    return checked


class _Intake:
    def __init__(self, faults: Faults) -> None:
        self.faults, self.tally, self.flows = faults, Tally(), Flows()
        self._last_cleared = days.lock_for_intake()
        self._accounts: dict[str, TradingAccount] = {}
        self._series = _remembered("series", self._check_series)
        self._day = _remembered("time", self._check_day)
        self._buyer = _remembered("buyer", self._check_account)
        self._seller = _remembered("seller", self._check_account)
        self._quantity = _remembered("quantity", checks.check_quantity)
        self._price = _remembered("price", checks.check_price)

    def take(self, batch: list[TradeRow]) -> None:
        if unseen := {code for row in batch for code in row[4:6] if "\0" not in code} - self._accounts.keys():
            accounts = TradingAccount.objects.select_related("member", "client")
            self._accounts |= accounts.in_bulk(unseen, field_name="code")
        try:
            # As a rule every row is good and new, and asking first would cost as much as storing.
            self._store([self._record(row) for row in batch])
        except (_Faulty, IntegrityError):
            self._take_with_care(batch)

    def _take_with_care(self, batch: list[TradeRow]) -> None:
        stored = Trade.objects.filter(trade_id__in=[row[1] for row in batch if "\0" not in row[1]])
        known = {trade[0]: trade[1:] for trade in stored.values_list("trade_id", *_CONTENT)}
        records = []
        for row in batch:
            number, trade_id, content = row[0], row[1], tuple(row[2:])
            if trade_id not in known:
                try:
                    records.append(self._record(row))
                    known[trade_id] = content
                except _Faulty as faulty:
                    self.faults.add(number, faulty.column, faulty.refusal)
            elif known[trade_id] == content:
                self.tally.known += 1
            else:
                message = _("Trade %(id)s is already known with other content.")
                self.faults.add(number, "trade_id", Conflict("conflict", message, id=excerpt(trade_id)))
        try:
            self._store(records)
        except IntegrityError:
            raise Conflict(
                "reported_meanwhile", _("These trades are being reported twice. Try again.")
            ) from None

    def _record(self, row: TradeRow) -> tuple[Any, ...]:
        _number, trade_id, time, code, buyer_code, seller_code, quantity, price = row
        if not (0 < len(trade_id) <= ID_LENGTH and trade_id.isprintable()):
            message = _("An id has from 1 to %(most)s printable characters.")
            raise _Faulty("trade_id", Refusal("bad_id", message, most=ID_LENGTH))
        day = self._day(time)
        series = self._series(code, day)
        buyer, buyer_member = self._buyer(buyer_code)
        seller, seller_member = self._seller(seller_code)
        self._quantity(quantity)
        self._price(series, price)
        sides = (buyer, seller, buyer_member, seller_member)
        return (trade_id, day, time, series.pk, *sides, quantity, price, "reported")

    def _store(self, records: list[tuple[Any, ...]]) -> None:
        with (
            transaction.atomic(),
            connection.wrap_database_errors,
            connection.cursor() as cursor,
            cursor.copy(_COPY) as copy,
        ):
            for record in records:
                copy.write_row(record)
        for record in records:
            self.flows.add(record[1], record[3], *record[6:10])
        self.tally.stored += len(records)

    def _check_day(self, time: datetime) -> date:
        day = time.astimezone(clock.ALMATY).date()
        checks.check_day(day, self._last_cleared)
        return day

    def _check_series(self, code: str, day: date) -> Series:
        series = checks.find_series(code)
        checks.check_listed(series, day)
        return series

    def _check_account(self, code: str) -> tuple[int, int]:
        if (account := self._accounts.get(code)) is None:
            raise checks.unknown_account(code)
        checks.check_account(account)
        return account.pk, account.member_id
