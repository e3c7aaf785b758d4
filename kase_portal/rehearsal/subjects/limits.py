"""The order check, limit shifts and members' room."""

from datetime import date
from decimal import Decimal
from typing import Literal

from clearing.limits import decisions, open_positions, order_check, rooms, selectors
from clearing.market import days
from clearing.market.live import SeriesDay
from clearing.models import Series
from core.models import Decision
from kase_portal.rehearsal.subjects.exchange import decision
from kase_portal.rehearsal.vocabulary import Stage, action, by_code, fact


@action("check_order")
def check_order(
    stage: Stage, *, member: str, series: str, side: Literal["buy", "sell"], quantity: int, price: Decimal
) -> None:
    order_check.check_order(member, series, side, quantity, price)


@action("change_limits")
def change_limits(
    stage: Stage,
    *,
    series: str,
    by: Literal["board", "committee"] = "board",
    valid_from: date | None = None,
    price_limit: Decimal | None = None,
    price_limit_pct: Decimal | None = None,
    margin_rate: Decimal | None = None,
) -> None:
    decisions.change_limits(
        by_code(Series, series),
        decision(stage, Decision.Body(by)),
        valid_from=valid_from,
        price_limit=price_limit,
        price_limit_pct=price_limit_pct,
        margin_rate=margin_rate,
    )


@fact("series", "shifts")
def shifts(item: SeriesDay) -> int:
    return selectors.shifts_on(days.trading_day()).filter(series=item.series).count()


fact("series", "open_positions")(lambda item: open_positions.open_now(item.series, days.trading_day()))
fact("member", "room")(lambda member: rooms.room_of(member).amount)
fact("exchange", "halted")(lambda exchange: selectors.halted_until() is not None)
