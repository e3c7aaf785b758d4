"""What the Board and the Council decide."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from kase_portal.simulation.events import FUTURES, Event
from kase_portal.simulation.kinds.payments import any_fund
from kase_portal.simulation.world import World, kind
from members.models import Invoice

_NOTICE = timedelta(days=10)


@kind(0.3, ("11:00",))
def new_contribution(world: World) -> Iterator[Event]:
    if world.today + _NOTICE < world.run.market.moments[-1].date():
        amount = Decimal(world.random.choice((400_000, 1_500_000, 3_000_000)))
        change = {"type": any_fund(world), "amount": amount, "valid_from": world.today + _NOTICE}
        yield world.at_once(FUTURES, world.act("change_contribution", **change))


@kind(0.3, ("08:30", "17:30"))
def new_limits(world: World) -> Iterator[Event]:
    figure = world.random.choice(
        (
            {"price_limit": Decimal(world.random.randint(8, 15))},
            {"margin_rate": Decimal(world.random.randint(20, 35) * 1000)},
        )
    )
    series = world.random.choice(list(world.set_up["series"]))
    day = world.almanac.working_day_after(world.today, world.random.randint(1, 3))
    act = world.act("change_limits", series=series, by="committee", valid_from=day, **figure)
    yield world.at_once(FUTURES, act)


@kind(0.08, ("08:30",))
def new_penalty_rate(world: World) -> Iterator[Event]:
    rate = world.random.choice(("0.05", "0.3"))
    yield world.at_once(FUTURES, world.act("change_setting", key="default.penalty_pct", value=rate))


@kind(0.4, ("11:00",))
def suspension(world: World) -> Iterator[Event]:
    overdue = Invoice.objects.filter(state="unpaid", due_at__lt=world.now, member__status="active")
    for member in sorted(set(overdue.values_list("member__code", flat=True)))[:1]:
        yield world.at_once(FUTURES, world.act("suspend_for_arrears", member=member))


@kind(0.1, ("14:00",))
def end_of_a_default(world: World) -> Iterator[Event]:
    for member in world.members("defaulted"):
        word = world.random.choice(("reinstate", "reinstate", "expel_defaulter"))
        yield world.at_once(FUTURES, world.act(word, member=member))


@kind(0.05, ("14:00",))
def reserve_top_up(world: World) -> Iterator[Event]:
    yield world.at_once(FUTURES, world.act("add_to_reserve", amount=world.tenge(5_000_000)))
