"""Postings by hand, and payments that the bank takes back or that were credited to the wrong member."""

from collections.abc import Iterator
from dataclasses import replace

from kase_portal.simulation.events import FUTURES, Event, IfRefused
from kase_portal.simulation.kinds.payments import any_fund, called_members
from kase_portal.simulation.world import World, kind


@kind(0.15, ("08:30", "09:30", "11:00", "17:30"))
def manual_posting(world: World) -> Iterator[Event]:
    member = world.random.choice(called_members() or world.members())
    fund = f"{member}.{any_fund(world)}"
    due = world.run.read("member", member, "top_up", "guarantee_due")
    if due["guarantee_due"]:
        source, target, amount = world.random.choice(("bank", member)), fund, due["guarantee_due"]
    elif due["top_up"]:
        source, target, amount = "bank", member, due["top_up"]
    else:
        source, target, amount = *world.random.sample(("bank", member), 2), world.tenge(500_000)
    yield world.at_once(FUTURES, world.act("manual_posting", source=source, target=target, amount=amount))


@kind(0.12, ("08:30", "09:30", "11:00", "17:30"))
def payment_taken_back(world: World) -> Iterator[Event]:
    known = [event for event in world.events if event.known_at < world.now]
    if paid := [act for event in known for act in event.on_time if act.word == "deposit"]:
        act = world.act("reverse_deposit", id=world.random.choice(paid[-2:]).fields["id"])
        yield world.reported(FUTURES, act, world.act("reverse_deposit", **act.fields, at=world.now))


@kind(0.12, ("08:30", "09:30", "17:30"))
def payment_to_the_wrong_member(world: World) -> Iterator[Event]:
    payer = world.random.choice(called_members() or world.members())
    others = [code for code in world.members("active") if code != payer]
    if not others or (found_at := world.later()) == world.now:
        return
    amount = world.fact("member", payer, "top_up") or world.tenge(500_000)
    right = world.act("deposit", id=world.name("M"), member=payer, amount=amount)
    wrong = replace(right, fields=right.fields | {"member": world.random.choice(others)})
    move = world.act("move_deposit", id=right.fields["id"], to=payer)
    yield Event(world.now, FUTURES, (right,), (wrong, replace(move, at=found_at, if_refused=IfRefused.FAULT)))
