"""Trades that use up a member's margin, and prices that jump."""

from collections.abc import Iterator
from datetime import time
from decimal import Decimal

from core import clock
from kase_portal.simulation.events import FUTURES, Event, IfRefused
from kase_portal.simulation.world import TRADING_HOURS, World, kind

_CLOSE = time(15, 30)


@kind(hours=TRADING_HOURS)
def trade(world: World) -> Iterator[Event]:
    """Rare after the first day, as a day's trades keep its price from jumping."""
    if not world.chance(1 if world.today == world.set_up["start"] else 0.08):
        return
    if len(members := world.members("active", "insolvent")) < 2:
        return
    series = world.random.choice(list(world.set_up["series"]))
    taker = members.pop(world.random.randrange(1, len(members)))
    market = world.run.read("series", series, "settlement_price", "margin_rate")
    affordable = int(world.fact("member", taker, "margin") / market["margin_rate"])
    quantity = min(max(affordable * world.random.randint(60, 120) // 100, 10), 400)
    sides = world.random.sample([taker, world.random.choice((members[0], *members))], 2)
    buyer, seller = (code + world.random.choice(("", "", "/C1")) for code in sides)
    price = market["settlement_price"] + world.random.randint(-5, 5)
    yield _reported(world, series, buyer, seller, quantity, price)


@kind(0.3, ("11:00", "14:00"))
def closing_trade(world: World) -> Iterator[Event]:
    """An insolvent member trades out, or a liquidation order is filled."""
    for member in world.members("insolvent", "liquidating"):
        series, others = world.random.choice(list(world.set_up["series"])), world.members("active")
        if others and (held := world.fact("member", member, f"position.{series}")):
            sides = [world.random.choice(others), member][:: 1 if held > 0 else -1]
            price = world.fact("series", series, "settlement_price")
            yield _reported(world, series, sides[0], sides[1], abs(held), price)


def _reported(world: World, series: str, buyer: str, seller: str, quantity: int, price: Decimal) -> Event:
    terms = {"series": series, "buyer": buyer, "seller": seller, "quantity": quantity, "price": price}
    act = world.act("trade", id=world.name("T"), **terms)
    late = world.act("late_trade", **act.fields, traded_at=world.now)
    close = clock.at(world.today, _CLOSE)
    return world.reported(FUTURES, act, late, latest=close, if_refused=IfRefused.PARTS_WAYS)


@kind(0.8, ("11:00",))
def price_jump(world: World) -> Iterator[Event]:
    for series in world.set_up["series"]:
        move = world.tenge(world.random.choice((15, 40, 80))) * world.random.choice((-1, 1))
        price = world.fact("series", series, "settlement_price") + move
        yield world.at_once(FUTURES, world.act("theoretical_price", series=series, price=price))
