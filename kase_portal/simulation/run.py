"""One playing of a market, on the current database."""

from datetime import datetime
from typing import Any

from django.db import transaction

from core.refusals import Refusal
from core.snapshot import forget
from kase_portal.rehearsal.player import Performance
from kase_portal.rehearsal.scenario import read_scenario
from kase_portal.rehearsal.script import Call
from kase_portal.rehearsal.vocabulary import ACTIONS, FACTS, SUBJECTS
from kase_portal.simulation.almanac import Almanac
from kase_portal.simulation.events import Act
from kase_portal.simulation.market import Market
from kase_portal.simulation.writing import scenario_text


class Run:
    def __init__(self, market: Market) -> None:
        self.market = market
        self.performance = Performance(read_scenario(scenario_text(market.set_up).encode()))
        self.almanac = Almanac()
        self.now = self.performance.now
        # The steps that were taken. One that crashes stays here, as the last.
        self.acts: list[Act] = []

    def run_to(self, moment: datetime) -> None:
        self.now = moment
        self.performance.run_to(moment)

    def perform(self, act: Act) -> Refusal | None:
        self.acts.append(act)
        if refusal := self.performance.perform(Call(act.word, 0, ACTIONS[act.word], act.fields)):
            self.acts.pop()
        else:
            self.almanac.learn(act)
        return refusal

    def perform_together(self, acts: tuple[Act, ...]) -> bool:
        """All of them, or none."""
        taken = len(self.acts)
        with transaction.atomic():
            is_refused = any(self.perform(act) for act in acts)
            transaction.set_rollback(is_refused)
        if is_refused:
            del self.acts[taken:]
        # What was read before these steps may no longer hold.
        forget()
        return not is_refused

    def find(self, kind: str, name: str) -> Any:
        return SUBJECTS[kind].find(self.performance.stage, name)

    def read(self, kind: str, name: str, *facts: str) -> dict[str, Any]:
        """Facts of a subject, as a scenario's `expect` would find them."""
        with self.performance.present():
            subject = self.find(kind, name)
            parts = {fact: fact.split(".") for fact in facts}
            return {fact: FACTS[kind, stem].function(subject, *rest) for fact, (stem, *rest) in parts.items()}

    def deals(self) -> dict[int, str]:
        """Each deal's name in the scenario, by its primary key."""
        names = self.performance.stage.names
        return {pk: name.removeprefix("repo:") for name, pk in names.items() if name.startswith("repo:")}

    def taken(self, *words: str) -> list[Act]:
        return [act for act in self.acts if act.word in words]
