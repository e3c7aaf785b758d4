"""Days off, force majeure and downtime."""

from collections.abc import Iterator
from datetime import time, timedelta

from core import clock
from kase_portal.simulation.events import EVERYTHING, Event, IfRefused
from kase_portal.simulation.kinds.payments import called_members
from kase_portal.simulation.world import World, kind


@kind(hours=("17:30",))
def day_off(world: World) -> Iterator[Event]:
    """Likeliest where it would move a deadline."""
    closes_next = world.deals(state="open", closing_date=world.almanac.working_day_after(world.today))
    if not world.chance(0.25 if closes_next or called_members() else 0.04):
        return
    day = world.almanac.working_day_after(world.today, world.random.choice((1, 1, 1, 2)))
    act = world.act("change_calendar", day=day, working=False)
    if day not in world.almanac.declared:
        latest = clock.at(day, time(8, 30))
        yield world.reported(
            EVERYTHING, act, latest=latest, repeatable=False, if_refused=IfRefused.PARTS_WAYS
        )


@kind(0.15, ("14:00",))
def day_made_working(world: World) -> Iterator[Event]:
    """Never late: a deadline stays where a member was told it is, so the hour of this news does matter."""
    day = world.today + timedelta(days=world.random.randint(1, 2))
    if not world.almanac.is_working(day) and world.is_all_known(EVERYTHING):
        yield world.at_once(EVERYTHING, world.act("change_calendar", day=day, working=True))


@kind(0.05, ("08:30", "09:30", "11:00", "17:30"), on_days_off=True)
def force_majeure(world: World) -> Iterator[Event]:
    lasts = timedelta(minutes=world.random.choice((10, 100, 200, 7 * 60, 26 * 60)))
    yield world.reported(EVERYTHING, world.act("force_majeure", since=world.now, until=world.now + lasts))


@kind(0.1, ("08:30", "09:30", "17:30"))
def own_force_majeure(world: World) -> Iterator[Event]:
    until = world.now + timedelta(minutes=world.random.choice((45, 200, 26 * 60)))
    for member in called_members()[:1]:
        act = world.act("member_force_majeure", member=member, since=world.now, until=until)
        yield world.reported(EVERYTHING, act, repeatable=False)


@kind(0.015)
def downtime(world: World) -> Iterator[Event]:
    lasts = timedelta(minutes=world.random.choice((47, 187, 367, 1207)))
    yield world.at_once(EVERYTHING, world.act("downtime", until=world.now + lasts))
