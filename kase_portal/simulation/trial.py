"""Plays a market twice: with every fact on time, and then as the facts were delivered, under the checks."""

import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from random import Random

from kase_portal.simulation import checks, kinds, reach, sameness  # noqa: F401  (importing registers them)
from kase_portal.simulation.events import Act, Event, IfRefused, deliveries
from kase_portal.simulation.faults import Fault
from kase_portal.simulation.market import Market, random_market
from kase_portal.simulation.run import Run
from kase_portal.simulation.witness import CHECKS, When, Witness
from kase_portal.simulation.world import World
from kase_portal.simulation.writing import scenario_text

# Switches to an empty database for as long as it lasts.
FreshDatabase = Callable[[], AbstractContextManager[object]]
_CRASH, _REFUSED = "crash", "fact refused"
# The depository can report only on what it was told to do.
_NEVER_INSTRUCTED = "not_instructed"


@dataclass
class Trial:
    market: Market
    events: list[Event] = field(default_factory=list)
    reached: Counter[str] = field(default_factory=Counter)
    fault: Fault | None = None
    # Of the run that failed, ending with the step that shows the fault.
    acts: list[Act] = field(default_factory=list)

    def scenario(self, title: str) -> str:
        comment = f"{self.fault.check.capitalize()}: {self.fault.message}." if self.fault else ""
        return scenario_text({"title": title, **self.market.set_up}, self.acts, comment)


def simulate(seed: int, days: int, fresh: FreshDatabase) -> Trial:
    random = Random(seed)
    trial = Trial(random_market(random, days))
    with _stopping_at_a_fault(trial, fresh) as run:
        on_time = _play_on_time(trial, run, World(run, random, trial.events).happenings)
    if not trial.fault:
        with _stopping_at_a_fault(trial, fresh) as run:
            _Delivery(trial, run, on_time).play()
    return trial


def replay(market: Market, events: list[Event], fresh: FreshDatabase, only: str) -> Trial:
    """Plays given events under one check. Those that are now refused on time are left out."""
    trial = Trial(market)
    with _stopping_at_a_fault(trial, fresh) as run:
        on_time = _play_on_time(trial, run, lambda: (event for event in events if event.at == run.now))
    if not trial.fault:
        with _stopping_at_a_fault(trial, fresh) as run:
            _Delivery(trial, run, on_time, only).play()
    return trial


@contextmanager
def _stopping_at_a_fault(trial: Trial, fresh: FreshDatabase) -> Iterator[Run]:
    with fresh():
        run = Run(trial.market)
        try:
            yield run
        except Fault as fault:
            trial.fault = fault
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            trial.fault = Fault(_CRASH, f"{error!r} in {Path(place.filename).name}, {place.name}")
            trial.fault.__cause__ = error
        if trial.fault:
            trial.acts = [*run.acts, Act(run.now, "expect", trial.fault.expected)]


def _play_on_time(trial: Trial, run: Run, happenings: Callable[[], Iterable[Event]]) -> sameness.OnTime:
    on_time = sameness.OnTime()
    for moment in trial.market.moments:
        run.run_to(moment)
        with run.performance.present():
            for event in happenings():
                trial.events.append(event)
                if not run.perform_together(event.on_time):
                    trial.events.pop()
        on_time.note(run, trial.events)
    return on_time


class _Delivery:
    def __init__(self, trial: Trial, run: Run, on_time: sameness.OnTime, only: str = "") -> None:
        self._trial, self._run, self._on_time, self._only = trial, run, on_time, only
        self._witness = Witness(run)
        self._comparison = sameness.Comparison(on_time, trial.events)

    def play(self) -> None:
        for moment in self._trial.market.moments:
            self._run_to(moment)
            if news := deliveries(self._trial.events, moment):
                for event, act in news:
                    self._deliver(event, act)
                self._witness.look()
            self._check("after the moment")
            if self._on_time.outcomes[moment]:
                self._run_to(moment + sameness.SETTLING)
            self._compare(moment)
        self._trial.reached = reach.reached(self._trial.events, comparisons=self._comparison.made)

    def _run_to(self, moment: datetime) -> None:
        self._run.run_to(moment)
        self._witness.look()
        self._check("after the timetable")

    def _deliver(self, event: Event, act: Act) -> None:
        refusal = self._run.perform(act)
        if refusal is None:
            self._check("after each fact")
        elif act.if_refused != IfRefused.NOTHING:
            is_binding = act.if_refused == IfRefused.FAULT and refusal.code != _NEVER_INSTRUCTED
            if is_binding and self._comparison.applies_to(event.scope) and self._only in ("", _REFUSED):
                self._run.acts.append(act)
                raise Fault(_REFUSED, f"{act.word} is taken on time, and refused as delivered. {refusal}")
            self._comparison.part_ways(event)

    def _check(self, now: When) -> None:
        with self._run.performance.present():
            for when, name, check in CHECKS:
                if when == now and self._only in ("", name):
                    check(self._witness)

    def _compare(self, moment: datetime) -> None:
        try:
            self._comparison.judge(self._run, moment)
        except Fault:
            if self._only in ("", sameness.CHECK):
                raise
