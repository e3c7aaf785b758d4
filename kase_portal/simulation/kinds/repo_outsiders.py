"""What the depository, controllers, issuers and the market do to repo deals."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from kase_portal.simulation.events import EVERY_DEAL, Act, Event, IfRefused
from kase_portal.simulation.market import MEMBERS, SECURITIES
from kase_portal.simulation.world import World, kind
from repo import confirmations
from repo.models import Deal, Instruction, Party


@kind(0.6, ("10:00", "11:00", "14:00", "16:00"), order=40)
def depository_report(world: World) -> Iterator[Event]:
    awaited = Instruction.objects.filter(state="awaiting").select_related("deal").order_by("pk")
    for instruction in awaited:
        name = world.run.deals()[instruction.deal_id]
        report = {"repo": name, "leg": instruction.kind, "at": world.now}
        if world.chance(0.1):
            report["guilty"] = world.random.choice(("seller", "buyer", "both"))
        event = world.reported(name, world.act("repo_report", **report))
        if event.is_late and "guilty" not in report and world.chance(0.4):
            mistaken = _in_ignorance(world, name, instruction, world.later(latest=event.known_at))
            event = replace(event, as_delivered=(mistaken, *event.as_delivered))
        yield event


def _in_ignorance(world: World, name: str, instruction: Instruction, at: datetime) -> Act:
    """What a side might do that has not heard that the leg settled. The report must undo it."""
    deal = instruction.deal
    if instruction.kind == "opening":
        other = next(code for code in SECURITIES if code != deal.security.code)
        act = world.act("repo_substitute", repo=name, security=other, answer="none")
    elif instruction.kind == "closing":
        act = world.act("repo_change_date", repo=name, closing_date=deal.closing_date + timedelta(days=3))
    else:
        injured = instruction.payee.member.code
        act = world.act("repo_demand_early_close", repo=name, by=injured, ground="missed_compensation")
    return replace(act, at=at, if_refused=IfRefused.NOTHING)


@kind(0.7, ("10:00", "11:00", "14:00", "16:00"), order=30)
def controller_answer(world: World) -> Iterator[Event]:
    controlled = Party.objects.filter(deal__state__in=Deal.LIVE, account__controller__isnull=False)
    for party in controlled.select_related("deal", "account"):
        name = world.run.deals()[party.deal_id]
        for awaited in confirmations.awaited_from(party)[:1]:
            answer = {"side": party.side, "matter": str(awaited.matter), "agree": world.chance(0.9)}
            yield world.at_once(name, world.act("repo_answer", repo=name, **answer))


@kind(0.06, ("11:00", "14:00"), order=25)
def new_controller(world: World) -> Iterator[Event]:
    change = {"account": world.random.choice(MEMBERS), "controlled": world.chance(0.5)}
    yield world.at_once(EVERY_DEAL, world.act("repo_change_controller", **change))


@kind(0.6, ("09:30",))
def security_price(world: World) -> Iterator[Event]:
    price = Decimal(world.random.randint(880, 1120))
    act = world.act("security_price", security=world.random.choice(SECURITIES), price=price)
    yield world.at_once(EVERY_DEAL, act)


@kind(0.12, ("08:30", "11:00", "17:30"), on_days_off=True)
def issuer_payment(world: World) -> Iterator[Event]:
    act = world.act(
        "corporate_action",
        security=world.random.choice(SECURITIES),
        kind=world.random.choice(("income", "income", "principal")),
        per_security=world.tenge(60),
        withholding_pct=Decimal(world.random.choice((0, 15))),
        day=world.today + timedelta(days=world.random.choice((0, 0, 0, 1))),
    )
    yield world.reported(EVERY_DEAL, act, repeatable=False)
