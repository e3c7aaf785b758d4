"""Bids press on the dollar's upper limit: three shifts on the day it jumps, and one on the visitor's day."""

from datetime import time

from clearing import intake
from clearing.limits.approvals import CHANGE_LIMITS
from clearing.market.live import SeriesDay, market_on
from clearing.models import Order
from core import clock
from kase_portal.demo import cast
from kase_portal.demo.parts.market import SHOCK_DAY
from kase_portal.demo.script import Demo, decision, scene
from members.approvals import services as approvals

NEAREST, FARTHEST = 0, -1


def _dollar(which: int) -> SeriesDay:
    today = clock.today()
    return [
        item
        for item in market_on(today).values()
        if item.series.contract_type.code == "USDKZT" and item.series.execution_date > today
    ][which]


def _bid_at_the_limit(day: int, which: int, placed: str, withdrawn: str) -> None:
    order_id = f"L-{time.fromisoformat(placed):%H%M}"

    @scene(day, placed)
    def place(demo: Demo) -> None:
        item = _dollar(which)
        intake.place_order(order_id, clock.now(), "BETA", item.series.code, Order.Side.BUY, 40, item.upper)

    @scene(day, withdrawn)
    def withdraw(demo: Demo) -> None:
        intake.cancel_order(order_id, clock.now())


_bid_at_the_limit(SHOCK_DAY, NEAREST, "10:02", "10:19")
_bid_at_the_limit(SHOCK_DAY, NEAREST, "10:41", "10:58")
_bid_at_the_limit(SHOCK_DAY, NEAREST, "11:24", "11:47")
_bid_at_the_limit(-1, FARTHEST, "13:52", "14:09")


@scene(SHOCK_DAY + 1, "09:35")
def the_board_widens_the_far_limit(demo: Demo) -> None:
    item = _dollar(FARTHEST)
    wider = item.series.contract.to_tick(item.morning.limit * 5 / 4)
    minute = decision("A wider limit after the dollar's jump")
    with cast.playing("risk") as user:
        approval = CHANGE_LIMITS.propose(
            user, series=item.series, decision=minute, changes=[{"price_limit": wider}]
        )
    with cast.playing("risk2") as user:
        approvals.approve(approval, user)
