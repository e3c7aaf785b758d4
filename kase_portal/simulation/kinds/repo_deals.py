"""Repo deals of both methods, and what their sides do."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from kase_portal.simulation.events import Event, IfRefused
from kase_portal.simulation.market import MEMBERS, SECURITIES
from kase_portal.simulation.world import TRADING_HOURS, World, kind
from repo.models import Claim, Deal, Demand


@kind(0.22, ("10:00", "14:00"), order=10)
def direct_repo(world: World) -> Iterator[Event]:
    name, (seller, buyer) = world.name("R"), world.random.sample(MEMBERS, 2)
    act = world.act(
        "repo_direct",
        id=name,
        seller=seller,
        buyer=buyer,
        security=world.random.choice(SECURITIES),
        quantity=world.random.randint(100, 2000),
        coverage_pct=Decimal(world.random.choice((0, -5, 3))),
        rate=Decimal(world.random.randint(8, 18)),
        closing_date=world.today + timedelta(days=world.random.randint(1, 8)),
        risk_level_pct=Decimal(4),
    )
    yield world.at_once(name, act)


@kind(0.15, ("11:00",), order=10)
def automatic_repo(world: World) -> Iterator[Event]:
    borrow, lend, members = world.name("B"), world.name("L"), world.random.sample(MEMBERS, 2)
    terms = {
        "instrument": world.random.choice(list(world.set_up["repo_instruments"])),
        "amount": Decimal(world.random.randint(1, 9) * 1_000_000),
        "rate": Decimal(world.random.randint(8, 18)),
    }
    security = world.random.choice(SECURITIES)
    yield world.at_once(
        f"{borrow}+{lend}",
        world.act("repo_order", id=borrow, member=members[0], side="borrow", security=security, **terms),
        world.act("repo_order", id=lend, member=members[1], side="lend", **terms),
    )


@kind(hours=("09:30", "11:00", "16:00"), order=20)
def readiness(world: World) -> Iterator[Event]:
    for name, deal in world.deals(state="open", closing_date=world.today):
        for party in deal.parties.all():
            if party.owes_readiness and not party.is_controlled and world.chance(0.6):
                act = world.act("repo_ready", repo=name, by=party.member.code)
                yield world.at_once(name, replace(act, if_refused=IfRefused.FAULT))


@kind(0.6, ("10:00", "12:15"), order=20)
def compensation_demand(world: World) -> Iterator[Event]:
    for name, deal in world.deals(state="open", method="direct"):
        if abs(deficit := world.fact("repo", name, "deficit_pct")) >= deal.risk_level_pct:
            by = deal.buyer if deficit < 0 else deal.seller
            yield world.at_once(name, world.act("repo_demand_compensation", repo=name, by=by.code))


@kind(0.4, ("11:00", "14:00", "16:00"), order=21)
def compensation_payment(world: World) -> Iterator[Event]:
    for name, _deal in world.deals(demands__state__in=Demand.UNPAID):
        yield world.at_once(name, world.act("repo_order_compensation", repo=name))


@kind(0.5, ("10:00",), order=15)
def early_closing(world: World) -> Iterator[Event]:
    for name, deal in world.deals(demands__state="missed"):
        injured = deal.buyer if deal.demands.get(state="missed").payer == "seller" else deal.seller
        demand = {"repo": name, "by": injured.code, "ground": "missed_compensation"}
        yield world.at_once(name, world.act("repo_demand_early_close", **demand))


@kind(0.1, TRADING_HOURS, order=12)
def amendment(world: World) -> Iterator[Event]:
    if not (deals := world.deals(state__in=Deal.LIVE)):
        return
    name, deal = world.random.choice(deals)
    if deal.state == "concluded":
        other = next(code for code in SECURITIES if code != deal.security.code)
        answer = world.random.choice(("accept", "refuse", "none"))
        act = world.act("repo_substitute", repo=name, security=other, answer=answer)
    elif world.chance(0.25):
        act = world.act("repo_annul", repo=name)
    else:
        day = world.today + timedelta(days=world.random.randint(0, 5))
        act = world.act("repo_change_date", repo=name, closing_date=day)
    yield world.at_once(name, act)


@kind(0.2, ("14:00",))
def claim_payment(world: World) -> Iterator[Event]:
    for name, deal in world.deals(pk__in=Claim.objects.filter(state="unpaid").values("deal")):
        # The word pays the oldest claim on record, which may be another where news came out of order.
        if world.is_all_known(name) and deal.claims.count() == 1:
            yield world.at_once(name, world.act("repo_pay_claim", repo=name, amount=world.tenge(500)))
