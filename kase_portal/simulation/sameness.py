"""The outcome equals that of the same facts on time, wherever nothing irreversible came between."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from clearing.defaults.models import Cover, Default, Draw
from clearing.transfers.models import TransferOrder
from kase_portal.rehearsal.player import written
from kase_portal.simulation.events import FUTURES, Event, in_flight
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.market import MEMBERS
from kase_portal.simulation.run import Run
from members.models import Invoice
from repo.models import Deal, Instruction

CHECK = "same as on time"
# The timetable gets this long to act on the news before outcomes are compared.
SETTLING = timedelta(minutes=1)
_OF_A_MEMBER = "status margin top_up guarantee_due debt claims owed_to_funds penalty_due penalty_running"
_OF_A_DEAL = (
    "state security closing_date closing_amount compensation_held compensation_due claims_due penalty "
    "final_payment"
)

# By scope: what can't be taken back.
Irreversible = dict[str, set[tuple[Any, ...]]]
# By subject and fact, as in a scenario's `expect`.
Outcome = dict[str, dict[str, Any]]


@dataclass
class OnTime:
    """What the run with every fact on time came to, moment by moment."""

    irreversible: dict[datetime, Irreversible] = field(default_factory=dict)
    outcomes: dict[datetime, dict[str, Outcome]] = field(default_factory=dict)

    def note(self, run: Run, events: list[Event]) -> None:
        moment = run.now
        scopes = [scope for scope in _scopes(run) if _is_worth_comparing(run, events, scope)]
        if scopes:
            run.run_to(moment + SETTLING)
        self.irreversible[moment] = _irreversible(run)
        self.outcomes[moment] = {scope: _outcome(run, scope) for scope in scopes}


class Comparison:
    """Follows the run as delivered. The futures market and each deal are judged, or let off, separately."""

    def __init__(self, on_time: OnTime, events: list[Event]) -> None:
        self._on_time, self._events = on_time, events
        self._last: tuple[Irreversible, Irreversible] = (defaultdict(set), defaultdict(set))
        self._acted_in_ignorance: set[str] = set()
        self._refused: list[Event] = []
        self._parted: set[str] = set()
        self.made = 0

    def part_ways(self, event: Event) -> None:
        self._refused.append(event)

    def applies_to(self, scope: str) -> bool:
        return scope not in self._parted and not any(event.bears_on(scope) for event in self._refused)

    def judge(self, run: Run, moment: datetime) -> None:
        both = (self._on_time.irreversible[moment], _irreversible(run))
        late = [event for event in self._events if event.is_late and event.at <= moment <= event.known_at]
        for scope in filter(self.applies_to, _scopes(run)):
            has_grown = any(now[scope] != last[scope] for now, last in zip(both, self._last, strict=True))
            if has_grown and any(event.bears_on(scope) for event in late):
                self._acted_in_ignorance.add(scope)
            if not (expected := self._on_time.outcomes[moment].get(scope)):
                continue
            if scope in self._acted_in_ignorance and both[0][scope] != both[1][scope]:
                self._parted.add(scope)
            else:
                self._acted_in_ignorance.discard(scope)
                self._compare(expected, _outcome(run, scope))
        self._last = both

    def _compare(self, expected: Outcome, found: Outcome) -> None:
        self.made += 1
        differing: Outcome = defaultdict(dict)
        words = []
        for subject, facts in expected.items():
            for fact, value in facts.items():
                if (actual := found[subject][fact]) != value:
                    differing[subject][fact] = value
                    words.append(f"{subject} {fact} is {written(actual)}, and {written(value)} on time")
        if differing:
            raise Fault(CHECK, "; ".join(words), dict(differing))


def _scopes(run: Run) -> list[str]:
    return [FUTURES, *run.deals().values()]


def _is_worth_comparing(run: Run, events: list[Event], scope: str) -> bool:
    """When the last piece of old news has just come in, and at the end."""
    if in_flight(events, scope, run.now):
        return False
    old_news = (
        act for event in events if event.bears_on(scope) for act in event.as_delivered if act.at > event.at
    )
    return run.now == run.market.moments[-1] or any(act.at == run.now for act in old_news)


def _outcome(run: Run, scope: str) -> Outcome:
    if scope != FUTURES:
        terms = run.read("repo", scope, *_OF_A_DEAL.split())
        if terms["state"] == Deal.State.OPENING_FAILED:
            # It keeps the closing that its sides were last told of, which never takes place.
            terms |= {"closing_date": None, "closing_amount": None}
        return {scope: terms}
    facts = _OF_A_MEMBER.split()
    facts += [f"guarantee.{kind}" for kind in run.market.set_up["contract_types"]]
    facts += [f"position.{series}" for series in run.market.set_up["series"]]
    return {code: run.read("member", code, *facts) for code in MEMBERS}


def _irreversible(run: Run) -> Irreversible:
    """A liquidation that has begun, a waterfall, a transfer paid or turned down, and a settled leg.

    Also money that had been paid on to others when it was taken back, and is therefore invoiced.
    """
    found: Irreversible = defaultdict(set)
    transfers = TransferOrder.objects.filter(state__in=("paid", "refused"))
    found[FUTURES] = {
        *Default.objects.exclude(liquidation_day=None).values_list(
            "member__code", "liquidation_day", "from_margin"
        ),
        *Cover.objects.values_list("default__member__code", "fund", "debt", "own", "members", "reserve"),
        *Draw.objects.values_list("waterfall__day", "member__code", "fund", "amount"),
        *transfers.values_list("member__code", "amount", "state"),
        *Invoice.objects.filter(kind=Invoice.Kind.TAKEN_BACK).values_list("member__code", "amount"),
    }
    names = run.deals()
    for deal, *leg in Instruction.objects.filter(state="settled").values_list("deal", "kind", "amount"):
        found[names[deal]].add(tuple(leg))
    return found
