"""Keeps each member's sums of the day's trades."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import connection

_ADD = """
    INSERT INTO clearing_dayflow AS flow
        (day, member_id, series_id, bought, bought_value, buy_trades, sold, sold_value, sell_trades)
    VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s)
    ON CONFLICT (day, member_id, series_id) DO UPDATE SET
        bought = flow.bought + excluded.bought, sold = flow.sold + excluded.sold,
        bought_value = flow.bought_value + excluded.bought_value,
        sold_value = flow.sold_value + excluded.sold_value,
        buy_trades = flow.buy_trades + excluded.buy_trades,
        sell_trades = flow.sell_trades + excluded.sell_trades
"""


class Flows:
    def __init__(self) -> None:
        self._sums: dict[tuple[date, int, int], list[Any]] = defaultdict(lambda: [0] * 6)

    def add(
        self, day: date, series: int, buyer: int, seller: int, quantity: int, price: Decimal, sign: int = 1
    ) -> None:
        quantity *= sign
        value = quantity * price
        for member, first in ((buyer, 0), (seller, 3)):
            sums = self._sums[day, member, series]
            sums[first] += quantity
            sums[first + 1] += value
            sums[first + 2] += sign

    def store(self) -> set[date]:
        """Returns the days touched. Rows are locked in sorted order, so that two loads can't deadlock."""
        with connection.cursor() as cursor:
            cursor.executemany(_ADD, [(*key, *sums) for key, sums in sorted(self._sums.items())])
        return {day for day, _member, _series in self._sums}
