"""An estimate with trades added and prices moved. Nothing is stored."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.intake import checks
from clearing.loaders import ORDER_COLUMNS
from clearing.market.positions import Holding
from clearing.models import Order
from clearing.risk.estimates import Estimate
from clearing.risk.rules.moves import LARGEST_FALL, LARGEST_RISE, moved_price_working
from clearing.risk.tonight import SeriesTonight, Tonight
from core.files.faults import excerpt
from core.files.limits import MEGABYTE, TooLarge
from core.files.source import Options, Source
from core.files.tables import Table
from core.refusals import Refusal
from core.rules.text import Working

MOST_TRADES = 10_000
MOST_MEGABYTES = 2

COLUMNS = [
    replace(column, required=column.name != "price")
    for column in ORDER_COLUMNS
    if column.name in ("series", "side", "quantity", "price")
]


@dataclass(frozen=True)
class AddedTrade:
    """With no price, it is made at the estimated settlement price."""

    series: str
    side: str
    quantity: int
    price: Decimal | None = None


@dataclass(frozen=True)
class MovedPrice:
    """Either a settlement price, or a percentage by which the estimated one moves."""

    series: str
    price: Decimal | None = None
    percent: Decimal | None = None


def suppose(now: Estimate, trades: Iterable[AddedTrade] = (), moves: Iterable[MovedPrice] = ()) -> Estimate:
    """Added trades count in the day's average price, as real ones would, unless that price is moved."""
    held, changed = dict(now.held), dict(now.tonight.series)
    for trade in trades:
        item = _checked(now.tonight, trade)
        price = item.price if trade.price is None else trade.price
        signed = trade.quantity if trade.side == Order.Side.BUY else -trade.quantity
        old, seen = held.get(trade.series, Holding()), changed[trade.series].evidence
        held[trade.series] = Holding(old.opening, old.traded + signed, old.cost + signed * price)
        seen = replace(seen, volume=seen.volume + trade.quantity, value=seen.value + trade.quantity * price)
        changed[trade.series] = replace(item, evidence=seen)
        if seen.volume - item.evidence.volume > checks.MOST_CONTRACTS:
            message = _("At most %(most)s contracts can be added in one series.")
            raise Refusal("bad_quantity", message, most=checks.MOST_CONTRACTS)
    for move in moves:
        price_working = _supposed_price(_live(now.tonight, move.series), move)
        if changed[move.series].supposed:
            raise Refusal("moved_twice", _("The price of %(series)s is given twice."), series=move.series)
        changed[move.series] = replace(changed[move.series], supposed=price_working)
    return replace(now, tonight=now.tonight.changed(changed), held=held)


def read_trades(tonight: Tonight, upload: Any, decimal_mark: str = "") -> list[AddedTrade]:
    """The trades of an uploaded table. All its faulty rows are refused together."""
    too_large = TooLarge(
        "file_too_large",
        _("A what-if file holds at most %(rows)s trades and %(size)s MB."),
        rows=MOST_TRADES,
        size=MOST_MEGABYTES,
    )
    if upload.size > MOST_MEGABYTES * MEGABYTE:
        raise too_large
    source = Source(upload.read(), upload.name, Options(decimal_mark=decimal_mark))
    table = Table(source.from_member(), COLUMNS)
    trades = []
    for number, row in table.rows():
        if table.count > MOST_TRADES:
            raise too_large
        trades.append(AddedTrade(**row))
        try:
            _checked(tonight, trades[-1])
        except Refusal as refusal:
            table.faults.add(number, "", refusal)
    if not trades:
        raise Refusal("no_trades", _("The file holds no trades."))
    return trades


def _live(tonight: Tonight, code: str) -> SeriesTonight:
    if code not in tonight.series:
        message = _("%(series)s is not traded on %(day)s.")
        raise Refusal("series_not_live", message, series=excerpt(code), day=tonight.day)
    return tonight.series[code]


def _checked(tonight: Tonight, trade: AddedTrade) -> SeriesTonight:
    item = _live(tonight, trade.series)
    checks.check_quantity(trade.quantity)
    if trade.price is not None:
        checks.check_price(item.today.series, trade.price)
    return item


def _supposed_price(item: SeriesTonight, move: MovedPrice) -> Working:
    if move.price is not None and move.percent is None:
        checks.check_price(item.today.series, move.price)
        return Working(_("The price that you gave"), "", item.contract.to_tick(move.price))
    if move.price is None and move.percent is not None and LARGEST_FALL <= move.percent <= LARGEST_RISE:
        return moved_price_working(item.contract, item.price, move.percent)
    message = _("For %(series)s give either a price, or a move from %(least)s to %(most)s per cent.")
    raise Refusal("bad_move", message, series=move.series, least=LARGEST_FALL, most=LARGEST_RISE)
