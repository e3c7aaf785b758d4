"""What the trading system reports."""

from datetime import datetime
from decimal import Decimal
from typing import Literal

from clearing import intake
from clearing.market import days
from clearing.models import Series, SuppliedPrice, Trade
from core import calendar, clock
from kase_portal.rehearsal.vocabulary import Stage, action, by_code


def _trading_time() -> datetime:
    """While a day is reopened, what is reported belongs to that day."""
    reopened = days.reopened_day()
    return min(clock.now(), days.closes_at(reopened)) if reopened else clock.now()


@action("trade")
def trade(
    stage: Stage, *, series: str, buyer: str, seller: str, quantity: int, price: Decimal, id: str = ""
) -> None:
    intake.report_trade(id or stage.key(), _trading_time(), series, buyer, seller, quantity, price)


@action("cancel_trade")
def cancel_trade(stage: Stage, *, id: str) -> None:
    intake.cancel_trade(by_code(Trade, id, field="trade_id"))


@action("order")
def order(
    stage: Stage,
    *,
    member: str,
    series: str,
    side: Literal["buy", "sell"],
    quantity: int,
    price: Decimal,
    id: str = "",
) -> None:
    intake.place_order(id or stage.key(), clock.now(), member, series, side, quantity, price)


@action("reduce_order")
def reduce_order(stage: Stage, *, id: str, remaining: int) -> None:
    intake.reduce_order(id, clock.now(), remaining)


@action("cancel_order")
def cancel_order(stage: Stage, *, id: str) -> None:
    intake.cancel_order(id, clock.now())


@action("theoretical_price")
def theoretical_price(stage: Stage, *, series: str, price: Decimal) -> None:
    intake.supply_price(clock.day_of(_trading_time()), series, SuppliedPrice.Kind.THEORETICAL, price)


@action("final_price")
def final_price(stage: Stage, *, series: str, price: Decimal) -> None:
    # A session that lacks it may have waited overnight.
    day = min(clock.today(), calendar.working_day_from(by_code(Series, series).execution_date))
    intake.supply_price(day, series, SuppliedPrice.Kind.FINAL, price)
