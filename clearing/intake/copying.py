"""Checks trades a column at a time, each distinct value once, and streams them to PostgreSQL.

The COPY stays open between batches, so the server stores one batch while the next is being read.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, repeat
from typing import Any

from django.db import connection, transaction

from clearing.intake import binary, checks, senders
from clearing.intake.flows import Flows, Market, in_units
from clearing.models import Series, Trade
from core import clock
from core.files.tables import Memo
from core.refusals import Refusal

_COPY = """
    COPY clearing_trade (trade_id, time, day, series_id, submission_id, buyer_id, buyer_member_id,
                         seller_id, seller_member_id, quantity, price, state) FROM STDIN (FORMAT binary)
"""
_COLUMN_COUNT = 12

# Ids, times, series, buyers, sellers, quantities and prices.
Columns = Sequence[Sequence[Any]]


class Faulty(Exception):
    def __init__(self, column: str, refusal: Refusal) -> None:
        self.column, self.refusal = column, refusal


@contextmanager
def _blaming(column: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise Faulty(column, refusal) from None


class TradeCopier:
    def __init__(self, last_cleared: date | None, first_submission_id: int | None = None) -> None:
        self.flows, self.stored = Flows(), 0
        self._last_cleared = last_cleared
        self._open = ExitStack()
        self._copy: Any = None
        self._accounts = checks.Accounts()
        self._listed = Memo(self._paused(checks.find_series))
        self._open_days = Memo(self._paused(lambda day: checks.check_day(day, last_cleared)))
        # By day. Each is stored only if a trade of its day is.
        self.submission_ids = Memo(self._submission_id)
        self._spare_id = first_submission_id
        self._times = Memo(self._time)
        self._markets = Memo(self._paused(self._market))
        self._sides = Memo(self._side)
        self._quantities = Memo(self._quantity)
        self._prices = Memo(self._price)
        self._extremes: dict[str, tuple[Decimal, Decimal]] = {}

    @contextmanager
    def attempt(self) -> Iterator[Callable[[Columns], None]]:
        """Gives a function that sends a batch. On `Faulty` or a known id, all that was sent is undone."""
        flows, sent = Flows(), 0

        def send(columns: Columns) -> None:
            nonlocal sent
            rows, figures = self.check(columns)
            if self._copy is None:
                self._copy = self._open.enter_context(binary.copying(_COPY))
            self._copy.write(rows)
            flows.add(*figures)
            sent += len(columns[0])

        self._copy = None
        with transaction.atomic(), connection.wrap_database_errors, self._open:
            yield send
        self._copy = None
        self.flows.merge(flows)
        self.stored += sent

    def check(self, columns: Columns) -> tuple[bytes, tuple[Any, ...]]:
        """The batch as rows for COPY, and as arguments for `Flows.add`."""
        ids, times, series, buyers, sellers, quantities, prices = columns
        with _blaming("trade_id"):
            checks.check_ids(ids)
        with _blaming("time"):
            time_cells, days = _unzip(self._times.of(times))
        with _blaming("series"):
            market_cells, markets = _unzip(self._markets.of(zip(days, series, strict=True)))
        buyer_cells, buyer_members = self._sides_of("buyer", buyers, sellers)
        seller_cells, seller_members = self._sides_of("seller", sellers, buyers)
        with _blaming("quantity"):
            quantity_cells = self._quantities.of(quantities)
        with _blaming("price"):
            price_cells, units = _unzip(self._prices.of(zip(series, prices, strict=True)))
        cells = (time_cells, market_cells, buyer_cells, seller_cells, quantity_cells, price_cells)
        rows = zip(
            *binary.row_openings(_COLUMN_COUNT, ids), *cells, repeat(binary.text(Trade.State.REPORTED))
        )
        return b"".join(chain.from_iterable(rows)), (
            markets,
            buyer_members,
            seller_members,
            quantities,
            units,
        )

    def prices_seen(self) -> list[tuple[str, Decimal]]:
        """Each series' code with its lowest price, and with its highest."""
        return [(code, price) for code, extremes in self._extremes.items() for price in extremes]

    def _sides_of(self, column: str, codes: Sequence[str], others: Sequence[str]) -> tuple[Any, ...]:
        with _blaming(column):
            try:
                return _unzip(self._sides.of(codes))
            except checks.NotFetched:
                self._paused(self._accounts.fetch)({*codes, *others})
                return _unzip(self._sides.of(codes))

    def _paused(self, ask: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """A connection can't be asked anything in the middle of a COPY."""

        def paused(key: Any) -> Any:
            self._copy = None
            self._open.close()
            return ask(key)

        return paused

    def _submission_id(self, day: date) -> int:
        spare, self._spare_id = self._spare_id, None
        return spare or senders.next_id()

    def _time(self, time: datetime) -> tuple[bytes, date]:
        day = clock.day_of(time)
        self._open_days[day]
        return binary.moment(time), day

    def _market(self, key: tuple[date, str]) -> tuple[bytes, Market]:
        day, code = key
        series: Series = self._listed[code]
        checks.check_listed(series, day)
        cells = binary.day(day) + binary.bigint(series.pk) + binary.bigint(self.submission_ids[day])
        return cells, (day, series.pk)

    def _side(self, code: str) -> tuple[bytes, int]:
        account, member = self._accounts.trading(code)
        return binary.bigint(account) + binary.bigint(member), member

    def _quantity(self, quantity: int) -> bytes:
        checks.check_quantity(quantity)
        return binary.integer(quantity)

    def _price(self, key: tuple[str, Decimal]) -> tuple[bytes, int]:
        code, price = key
        checks.check_price(self._listed[code], price)
        lowest, highest = self._extremes.get(code, (price, price))
        self._extremes[code] = min(lowest, price), max(highest, price)
        return binary.numeric(price), in_units(price)


def _unzip(pairs: list[tuple[Any, Any]]) -> tuple[list[Any], list[Any]]:
    return [pair[0] for pair in pairs], [pair[1] for pair in pairs]
