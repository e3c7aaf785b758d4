"""Plays a scenario on the current database, on a simulated clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import clock, queueing, timetable
from core.refusals import Refusal
from core.snapshot import snapshot
from kase_portal.rehearsal import nodes
from kase_portal.rehearsal.script import Call, Expectation, Scenario, Step
from kase_portal.rehearsal.vocabulary import SUBJECTS, Stage


@dataclass(frozen=True)
class Outcome:
    """One expected fact, or one step that was refused or should have been."""

    at: str
    subject: str
    fact: str
    expected: str | bool
    actual: str | bool | None
    ok: bool
    line: int
    reason: str = ""


class Performance:
    """A scenario's market on the current database, to be moved on step by step."""

    def __init__(self, scenario: Scenario) -> None:
        """Raises Malformed if the set-up is refused."""
        self.stage = Stage()
        self.now = clock.at(scenario.start)
        with self.present():
            timetable.start()
        for call in scenario.set_up:
            if refusal := self.perform(call):
                raise nodes.Malformed(call.line, _("The set-up is refused. %(why)s"), why=str(refusal))

    @contextmanager
    def present(self) -> Iterator[None]:
        with queueing.suspended(), clock.frozen(self.now), snapshot():
            yield

    def run_to(self, moment: datetime) -> None:
        """Runs the timetabled work due before `moment`. What downtime held back runs when that ends."""
        resumed = max(self.now, self.stage.down_until or self.now)
        if resumed <= moment:
            self.now = resumed
            with self.present():
                timetable.simulate_until(moment)
        self.now = moment

    def perform(self, call: Call) -> Refusal | None:
        try:
            with self.present(), transaction.atomic():
                call.function(self.stage, *call.names, **call.fields)
        except Refusal as refusal:
            return refusal
        return None


def play(scenario: Scenario) -> list[Outcome]:
    """Raises Malformed if the set-up is refused."""
    performance = Performance(scenario)
    outcomes: list[Outcome] = []
    for step in scenario.steps:
        performance.run_to(step.at)
        outcomes += _play_step(performance, step)
    return outcomes


def _play_step(performance: Performance, step: Step) -> list[Outcome]:
    at = written(step.at)
    if step.call is None:
        with performance.present():
            return [_check(performance.stage, at, expectation) for expectation in step.expectations]
    refusal = performance.perform(step.call)
    if not (refusal or step.refused):
        return []
    refused = refusal is not None
    reason = str(refusal or "")
    return [
        Outcome(
            at,
            step.call.word,
            "refused",
            step.refused,
            refused,
            refused == step.refused,
            step.call.line,
            reason,
        )
    ]


def _check(stage: Stage, at: str, wanted: Expectation) -> Outcome:
    suffix = wanted.name.split(".", 1)[1:]
    try:
        actual, reason = wanted.fact.function(SUBJECTS[wanted.kind].find(stage, wanted.subject), *suffix), ""
    except Refusal as refusal:
        actual, reason = None, str(refusal)
    shown = None if actual is None else written(actual)
    ok = not reason and _agrees(wanted.expected, actual)
    return Outcome(at, wanted.subject, wanted.name, wanted.expected, shown, ok, wanted.line, reason)


def _agrees(expected: str, actual: Any) -> bool:
    if actual is None:
        return expected in ("", "~", "null")
    if isinstance(actual, bool):
        return expected.lower() == written(actual)
    if isinstance(actual, Decimal | int):
        try:
            return nodes.number(expected) == actual
        except ValueError:
            return False
    return expected == written(actual)


def written(value: Any) -> str:
    """As a scenario file would give it."""
    match value:
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:zf}"
        case datetime():
            return f"{value.astimezone(clock.ALMATY):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return str(value)
