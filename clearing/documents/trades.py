"""A member's side of its trades on one day, or from `day` to `last_day`. The other side is never shown."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import F, Q, QuerySet, Sum, Value
from django.utils.translation import gettext_lazy as _

from clearing.models import DayFlow, Order, Series, SeriesResult, Session, Trade, TradingAccount
from clearing.models.feed import WITHDRAWN_MARK
from clearing.rules.contract import plain
from core.rules.money import ZERO
from core.rules.text import Input, Tenge, Working
from members.models import Member

Side = Order.Side
_PARTIES = {Side.BUY: "buyer", Side.SELL: "seller"}
_ORDER = ("day", "time", "trade_id")


@dataclass
class MemberTrade:
    trade_id: str
    time: datetime
    series: Series
    account: str
    account_id: int
    side: Side
    quantity: int
    price: Decimal
    # None until the day is cleared, and for a cancelled trade.
    settlement_price: Decimal | None
    day: date | None = None

    @property
    def signed_quantity(self) -> int:
        return self.quantity if self.side == Side.BUY else -self.quantity

    @property
    def working(self) -> Working[Tenge] | None:
        if self.settlement_price is None:
            return None
        contract = self.series.contract
        inputs: list[Input] = [
            (_("Settlement price"), contract.to_tick(self.settlement_price)),
            (_("Trade price"), self.price),
            (_("Quantity (a sale is negative)"), self.signed_quantity),
            (_("Point value"), contract.point_value),
        ]
        formula = _("(settlement price − trade price) × quantity × point value")
        return Working(formula, "CR 13.2", Tenge(self.variation_margin or ZERO), inputs)

    @property
    def variation_margin(self) -> Decimal | None:
        if self.settlement_price is None:
            return None
        return self.series.contract.worth((self.settlement_price - self.price) * self.signed_quantity)


@dataclass
class MemberTrades:
    """In order of time. A slice reads no further than its end, and the length comes from stored sums."""

    member: Member
    day: date
    series: str = ""
    account: str = ""
    side: str = ""
    state: str = Trade.State.REPORTED
    # A replaced session: the trades are then those that it cleared, whatever has become of them.
    as_cleared_by: Session | None = None
    last_day: date | None = None
    # What to sort by before the time.
    order: tuple[Any, ...] = ()

    def order_by(self, *order: Any) -> "MemberTrades":
        return replace(self, order=order)

    @property
    def _days(self) -> tuple[date, date]:
        return self.day, self.last_day or self.day

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, rows: slice) -> list[MemberTrade]:
        if rows.stop == 0:
            return []
        found = list(self._merged([side[: rows.stop] for side in self._sides()])[rows])
        return list(self._as_trades(found, TradingAccount.objects.filter(pk__in={row[-2] for row in found})))

    def __iter__(self) -> Iterator[MemberTrade]:
        rows = self._merged(self._sides()).iterator(chunk_size=5000)
        return self._as_trades(rows, self.member.trading_accounts.all())

    @cached_property
    def _length(self) -> int:
        if self.account or self.as_cleared_by or self.state != Trade.State.REPORTED:
            return sum(side.count() for side in self._sides())
        flows = DayFlow.objects.filter(day__range=self._days, member=self.member)
        if self.series:
            flows = flows.filter(series__code=self.series)
        counts = flows.aggregate(buy=Sum("buy_trades", default=0), sell=Sum("sell_trades", default=0))
        return counts[self.side] if self.side else sum(counts.values())

    @cached_property
    def _account_id(self) -> int:
        """Zero, which no trade has, if the member has no such account."""
        return (
            self.member.trading_accounts.filter(code=self.account).values_list("pk", flat=True).first() or 0
        )

    def _standing(self) -> Q:
        if self.as_cleared_by is None:
            return Q(state=self.state)
        last = self.as_cleared_by.last_submission_id or 0
        had_come = Q(submission=None) | Q(submission__lte=last)
        return had_come & (Q(state=Trade.State.REPORTED) | Q(ended_by__gt=last))

    def _sides(self) -> list[QuerySet[Any, Any]]:
        first, last = self._days
        # A range, even of one day, keeps the index from going straight to an account's trades.
        on_days = Q(day=first) if first == last else Q(day__range=(first, last))
        trades = Trade.objects.filter(self._standing(), on_days).order_by(*self.order, *_ORDER)
        if self.series:
            trades = trades.filter(series__code=self.series)
        return [
            trades.filter(
                **{f"{party}_member": self.member},
                **({f"{party}_id": self._account_id} if self.account else {}),
            )
            .annotate(account=F(f"{party}_id"), side=Value(side.value))
            .values_list("day", "trade_id", "time", "series_id", "quantity", "price", "account", "side")
            for side, party in _PARTIES.items()
            if self.side in ("", side)
        ]

    def _merged(self, sides: list[QuerySet[Any, Any]]) -> QuerySet[Any, Any]:
        return (
            sides[0].union(sides[1], all=True).order_by(*self.order, *_ORDER, "side")
            if sides[1:]
            else sides[0]
        )

    def _as_trades(self, rows: Any, accounts: QuerySet[TradingAccount]) -> Iterator[MemberTrade]:
        codes = dict(accounts.values_list("pk", "code"))
        traded = DayFlow.objects.filter(day__range=self._days, member=self.member).values("series")
        all_series = Series.objects.filter(pk__in=traded).select_related("contract_type").order_by().in_bulk()
        results = SeriesResult.objects.filter(session__day__range=self._days)
        if self.as_cleared_by:
            results = SeriesResult.with_replaced.filter(session=self.as_cleared_by)
        settled = {}
        if self.state == Trade.State.REPORTED:
            prices = results.values_list("session__day", "series_id", "price")
            settled = {(day, series_id): price for day, series_id, price in prices}
        for day, trade_id, time, series_id, quantity, price, account, side in rows:
            series = all_series[series_id]
            price = price.quantize(plain(series.contract_type.tick))
            yield MemberTrade(
                trade_id.partition(WITHDRAWN_MARK)[0],
                time,
                series,
                codes[account],
                account,
                Side(side),
                quantity,
                price,
                settled.get((day, series_id)),
                day,
            )


def last_day_traded(member: Member) -> date | None:
    return DayFlow.objects.filter(member=member).order_by("-day").values_list("day", flat=True).first()
