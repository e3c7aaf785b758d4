"""Keeps each member's sums of the day's trades."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from operator import add, mul

from django.db import connection

from clearing import hooks
from clearing.models.fields import PRICE_PLACES
from members.models import Member

_ADD = """
    INSERT INTO clearing_dayflow AS flow
        (day, series_id, member_id, bought, bought_value, buy_trades, sold, sold_value, sell_trades)
    SELECT * FROM unnest(%s::date[], %s::bigint[], %s::bigint[], %s::bigint[], %s::numeric[], %s::bigint[],
                         %s::bigint[], %s::numeric[], %s::bigint[])
    ON CONFLICT (day, member_id, series_id) DO UPDATE SET
        bought = flow.bought + excluded.bought, sold = flow.sold + excluded.sold,
        bought_value = flow.bought_value + excluded.bought_value,
        sold_value = flow.sold_value + excluded.sold_value,
        buy_trades = flow.buy_trades + excluded.buy_trades,
        sell_trades = flow.sell_trades + excluded.sell_trades
    RETURNING (SELECT status FROM members_member WHERE id = member_id)
"""

# A day and a series' id.
Market = tuple[date, int]


def in_units(price: Decimal) -> int:
    """In the last decimal place that a price has: whole numbers add up faster."""
    return int(price.scaleb(PRICE_PLACES))


class Flows:
    def __init__(self) -> None:
        self._sums: dict[Market, dict[int, list[int]]] = defaultdict(lambda: defaultdict(lambda: [0] * 6))

    def add(
        self,
        markets: Sequence[Market],
        buyers: Sequence[int],
        sellers: Sequence[int],
        quantities: Sequence[int],
        prices: Sequence[int],
    ) -> None:
        """Trades as columns, with members' ids and prices `in_units`. A negative quantity takes one back."""
        by_member, values = map(self._sums.__getitem__, markets), map(mul, quantities, prices)
        for members, buyer, seller, quantity, value in zip(
            by_member, buyers, sellers, quantities, values, strict=True
        ):
            count = 1 if quantity > 0 else -1
            sums = members[buyer]
            sums[0] += quantity
            sums[1] += value
            sums[2] += count
            sums = members[seller]
            sums[3] += quantity
            sums[4] += value
            sums[5] += count

    def merge(self, other: "Flows") -> None:
        for market, members in other._sums.items():
            ours = self._sums[market]
            for member, sums in members.items():
                ours[member] = list(map(add, ours[member], sums))

    def trades_by_day(self) -> Counter[date]:
        counts: Counter[date] = Counter()
        for (day, _series), members in self._sums.items():
            counts[day] += sum(sums[2] for sums in members.values())
        return counts

    def store(self) -> set[date]:
        """Returns the days touched. Rows are locked in sorted order, so that two loads can't deadlock."""
        rows = sorted(
            (*market, member, bought, _from_units(paid), buys, sold, _from_units(got), sells)
            for market, members in self._sums.items()
            for member, (bought, paid, buys, sold, got, sells) in members.items()
        )
        touched = {day for day, _series in self._sums}
        if rows:
            with connection.cursor() as cursor:
                cursor.execute(_ADD, list(map(list, zip(*rows, strict=True))))
                statuses = {status for (status,) in cursor.fetchall()}
            if Member.Status.LIQUIDATING in statuses:
                hooks.liquidation_traded(touched)
        return touched


def _from_units(value: int) -> Decimal:
    return Decimal(f"{value}e-{PRICE_PLACES}")
