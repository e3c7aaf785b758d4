"""Stores reported trades, all or none."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from itertools import chain, islice
from typing import Any, NamedTuple

from django.db import IntegrityError, connection, transaction
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.intake import checks, senders, warnings
from clearing.intake.copying import Faulty, TradeCopier
from clearing.intake.flows import Flows, in_units
from clearing.market import days
from clearing.models import Correction, Submission, Trade
from core.files.faults import Faults, FaultyRows, excerpt
from core.files.tables import Batch, in_batches
from core.loads.hooks import running_load
from core.loads.kinds import Tally
from core.refusals import Conflict, Refusal
from core.states import advance

# These are kept in memory, to be gone over again if one of their rows is known or faulty.
BATCHES_PER_ATTEMPT = 50
# After so many, pages would be planned for an empty day until autovacuum came round.
MANY_TRADES = 50_000
_ANALYZE = "ANALYZE (SKIP_LOCKED) clearing_trade (day, state, buyer_member_id, seller_member_id)"
# The last cleared day and an id for the submission, together: the feed asks this for every trade.
_BEGINNING = """
    SELECT max(day), nextval(pg_get_serial_sequence('clearing_submission', 'id'))
    FROM clearing_session WHERE state = 'completed'
"""
_KNOWN = """
    SELECT trade_id, time, series.code, buyer.code, seller.code, quantity, price
    FROM clearing_trade
    JOIN clearing_series series ON series.id = series_id
    JOIN clearing_tradingaccount buyer ON buyer.id = buyer_id
    JOIN clearing_tradingaccount seller ON seller.id = seller_id
    WHERE trade_id = ANY(string_to_array(%s, chr(10)))
"""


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


@transaction.atomic
def report_batches(batches: Iterable[Batch], faults: Faults) -> Tally:
    """A trade that is known with the same content is passed over, even if its day has been cleared.

    The columns are TradeRow's, after `row`. They are drawn during a COPY, so their reader must not query
    the database; if it shares `faults`, its own are listed with these.
    """
    copier = _begin()
    known = sum(
        _take_with_care(batch, copier, faults) for batch in _take_while_new(iter(batches), copier, faults)
    )
    faults.raise_if_any()
    for day, count in copier.flows.trades_by_day().items():
        senders.record(day, Submission.Kind.TRADES, pk=copier.submission_ids[day], count=count)
    if copier.stored >= MANY_TRADES:
        with connection.cursor() as cursor:
            cursor.execute(_ANALYZE)
    if touched := copier.flows.store():
        hooks.trades_changed(touched)
    tally = Tally(copier.stored, known)
    if running_load():
        tally.warnings = [
            warning
            for day in sorted(touched)
            for warning in warnings.about_trades(day, copier.submission_ids[day], copier.prices_seen())
        ]
    return tally


def report_trades(rows: Iterable[TradeRow], faults: Faults | None = None) -> Tally:
    return report_batches(list(in_batches(rows)), Faults() if faults is None else faults)


def report_trade(
    trade_id: str, time: datetime, series: str, buyer: str, seller: str, quantity: int, price: Decimal
) -> Tally:
    row = TradeRow(1, trade_id, time, series, buyer, seller, quantity, price)
    return report_trades([row], Faults(single=True))


@transaction.atomic
def cancel_trade(trade: Trade, reason: str = "") -> Trade:
    """Cancelling it again changes nothing."""
    last_cleared, trade = days.lock_for_intake(), checks.find_trade(trade.pk, locked=True)
    if trade.state != Trade.State.REPORTED:
        return trade
    checks.check_day(trade.day, last_cleared)
    if Correction.objects.filter(trade=trade).exists():
        raise Refusal("already_voided", _("Trade %(id)s has already been voided."), id=trade.pk)
    buyer, seller = checks.require_trading([trade.buyer.code, trade.seller.code])
    cancellation = senders.record(trade.day, Submission.Kind.CANCELLATION, subject=trade.pk)
    trade = advance(trade, "cancel", cancellation, note=reason)
    flows = Flows()
    flows.add([(trade.day, trade.series_id)], [buyer], [seller], [-trade.quantity], [in_units(trade.price)])
    hooks.trades_changed(flows.store())
    return trade


def _begin() -> TradeCopier:
    days.keep_sessions_off()
    with connection.cursor() as cursor:
        cursor.execute(_BEGINNING)
        return TradeCopier(*cursor.fetchone())


def _take_while_new(batches: Iterator[Batch], copier: TradeCopier, faults: Faults) -> Iterator[Batch]:
    """As a rule every row is good and new, and asking first would cost more than storing.

    Once that proves wrong, this yields the batches that are not stored.
    """
    while True:
        drawn = []
        try:
            with copier.attempt() as send:
                for batch in islice(batches, BATCHES_PER_ATTEMPT):
                    drawn.append(batch)
                    send(batch.columns)
        except (Faulty, IntegrityError):
            yield from chain(drawn, batches)
            return
        except FaultyRows:
            # The reader has refused the file. Conflicts in what it gave belong on the same list.
            yield from drawn
            faults.raise_if_any()
            raise
        if len(drawn) < BATCHES_PER_ATTEMPT:
            return


def _take_with_care(batch: Batch, copier: TradeCopier, faults: Faults) -> int:
    """Stores the rows that are good and new, and returns how many were known."""
    with connection.cursor() as cursor:
        cursor.execute(_KNOWN, ["\n".join(filter(str.isprintable, batch.columns[0]))])
        contents = {trade[0]: trade[1:] for trade in cursor.fetchall()}
    new, known = [], 0
    for row in zip(batch.numbers, *batch.columns, strict=True):
        number, trade_id, content = row[0], row[1], row[2:]
        if trade_id not in contents:
            contents[trade_id] = content
            new.append(row)
        elif contents[trade_id] == content:
            known += 1
        else:
            message = _("Trade %(id)s is already known with other content.")
            faults.add(number, "trade_id", Conflict("conflict", message, id=excerpt(trade_id)))
    try:
        _store(new, copier)
    except Faulty:
        _store([row for row in new if _is_good(row, copier, faults)], copier)
    return known


def _is_good(row: tuple[Any, ...], copier: TradeCopier, faults: Faults) -> bool:
    try:
        copier.check([[value] for value in row[1:]])
    except Faulty as faulty:
        faults.add(row[0], faulty.column, faulty.refusal)
        return False
    return True


def _store(rows: list[tuple[Any, ...]], copier: TradeCopier) -> None:
    try:
        for batch in in_batches(rows):
            with copier.attempt() as send:
                send(batch.columns)
    except IntegrityError:
        raise checks.reported_meanwhile() from None
