"""Slips in trades and prices, and the ways back. On time, the slip is never made."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import time
from decimal import Decimal

from core import clock
from kase_portal.simulation.events import FUTURES, Act, Event
from kase_portal.simulation.world import World, kind

_BEFORE_THE_SESSION, _AFTER_IT = (time(12, 15), time(14)), (time(16), time(17, 30))


@kind(0.15, ("11:00",), order=60)
def mistaken_trade(world: World) -> Iterator[Event]:
    if len(members := world.members("active")) < 2 or not _is_played_to_the_evening(world):
        return
    name, (buyer, seller) = world.name("BAD"), world.random.sample(members, 2)
    series = world.random.choice(list(world.set_up["series"]))
    price = _slipped(world, world.fact("series", series, "settlement_price"))
    wrong = world.act("trade", id=name, series=series, buyer=buyer, seller=seller, quantity=5, price=price)
    yield Event(world.now, FUTURES, (), (wrong, *_put_right(world, world.act("cancel_trade", id=name))))


@kind(0.15, ("11:00",), order=60)
def mistaken_price(world: World) -> Iterator[Event]:
    if not _is_played_to_the_evening(world):
        return
    series = world.random.choice(list(world.set_up["series"]))
    price = world.fact("series", series, "settlement_price") + world.tenge(8)
    right = world.act("theoretical_price", series=series, price=price)
    wrong = world.act("theoretical_price", series=series, price=_slipped(world, price))
    yield Event(world.now, FUTURES, (right,), (wrong, *_put_right(world, right)))


@kind(0.08, ("14:00",))
def voided_trade(world: World) -> Iterator[Event]:
    """A void leaves past prices as they were, so both runs have the trade and its void."""
    if cleared := [act for act in world.run.taken("trade") if act.at.date() < world.today]:
        yield world.at_once(FUTURES, world.act("void_trade", id=world.random.choice(cleared).fields["id"]))


def _is_played_to_the_evening(world: World) -> bool:
    """A day off that was made working keeps the few moments of a day off."""
    return clock.at(world.today, _AFTER_IT[-1]) in world.run.market.moments


def _slipped(world: World, price: Decimal) -> Decimal:
    return price * 10 if world.chance(0.5) else round(price / 10, 2)


def _put_right(world: World, correction: Act) -> list[Act]:
    hour = world.random.choice((*_BEFORE_THE_SESSION, *_AFTER_IT, *_AFTER_IT))
    found_at = clock.at(world.today, hour)
    acts = [correction]
    if hour in _AFTER_IT:
        acts = [world.act("reopen_day"), correction, world.act("clear_again")]
    return [replace(act, at=found_at) for act in acts]
