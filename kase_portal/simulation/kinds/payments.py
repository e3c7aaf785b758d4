"""Money in, under any label, and money out."""

from collections.abc import Iterator
from decimal import Decimal

from clearing.defaults.models import GuaranteeCall
from clearing.models import MarginCall
from core.rules.money import round_money
from kase_portal.simulation.events import FUTURES, Event
from kase_portal.simulation.world import World, kind


def payment(world: World, member: str, amount: Decimal, fund: str = "") -> Event:
    label = {"guarantee": fund} if fund else {}
    act = world.act("deposit", id=world.name("P"), member=member, amount=amount, **label)
    return world.reported(FUTURES, act, world.act("late_deposit", **act.fields, arrived=world.now))


def any_fund(world: World) -> str:
    return world.random.choice(list(world.set_up["contract_types"]))


def called_members() -> list[str]:
    return sorted(MarginCall.objects.filter(state="open").values_list("member__code", flat=True))


def _about(world: World, due: Decimal) -> Decimal:
    """Mostly the very sum; otherwise a tiyn short, a half, or more."""
    return world.random.choice((due, due, due, due, due - Decimal("0.01"), round_money(due / 2), due * 2))


@kind(hours=("16:00", "17:30", "08:30", "09:30", "10:00", "11:00"), on_days_off=True)
def margin_payment(world: World) -> Iterator[Event]:
    for member in called_members():
        is_last_minute = world.now.hour in (9, 10)
        if world.chance(0.35 if is_last_minute else 0.1) and (due := world.fact("member", member, "top_up")):
            yield payment(world, member, _about(world, due), any_fund(world) if world.chance(0.35) else "")


@kind(hours=("09:30", "14:00", "17:30"))
def guarantee_payment(world: World) -> Iterator[Event]:
    for call in GuaranteeCall.objects.filter(state="open").select_related("member").order_by("pk"):
        if world.chance(0.2):
            yield payment(world, call.member.code, _about(world, call.remaining), call.fund)


@kind(0.12, ("08:30", "14:00"))
def repayment(world: World) -> Iterator[Event]:
    for member in world.members("liquidating", "defaulted"):
        owed = sum(world.run.read("member", member, "debt", "owed_to_funds").values()) + 2_000_000
        yield payment(world, member, world.random.choice((owed, world.tenge(1_000_000))))


@kind(0.05, on_days_off=True)
def unasked_payment(world: World) -> Iterator[Event]:
    fund = any_fund(world) if world.chance(0.3) else ""
    yield payment(world, world.random.choice(world.members()), world.tenge(2_000_000), fund)


@kind(0.15, ("14:00",))
def penalty_payment(world: World) -> Iterator[Event]:
    # The word pays whatever is invoiced, which is one sum only while both runs know the same.
    member = world.random.choice(world.members())
    if world.is_all_known(FUTURES) and world.fact("member", member, "penalty_due"):
        yield world.at_once(FUTURES, world.act("pay_penalties", member=member))


@kind(0.25, ("17:30",))
def transfer(world: World) -> Iterator[Event]:
    member = world.random.choice(world.members())
    if (excess := world.fact("member", member, "excess")) > 0:
        amount = min(excess, world.tenge(4_000_000))
        yield world.at_once(FUTURES, world.act("withdraw", member=member, amount=amount))
