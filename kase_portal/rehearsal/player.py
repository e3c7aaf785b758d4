"""Plays a scenario on the current database, on a simulated clock."""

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
from kase_portal.rehearsal.scenario import Call, Expectation, Scenario, Step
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


def play(scenario: Scenario) -> list[Outcome]:
    """Raises Malformed if the set-up is refused."""
    stage = Stage()
    outcomes: list[Outcome] = []
    now = clock.at(scenario.start)
    with queueing.suspended():
        with clock.frozen(now):
            timetable.start()
            for call in scenario.set_up:
                if refusal := _perform(stage, call):
                    raise nodes.Malformed(call.line, _("The set-up is refused. %(why)s"), why=str(refusal))
        for step in scenario.steps:
            with clock.frozen(now):
                timetable.simulate_until(step.at)
            now = step.at
            with clock.frozen(now):
                outcomes += _play_step(stage, step)
    return outcomes


def _perform(stage: Stage, call: Call) -> Refusal | None:
    try:
        with transaction.atomic(), snapshot():
            call.function(stage, *call.names, **call.fields)
    except Refusal as refusal:
        return refusal
    return None


def _play_step(stage: Stage, step: Step) -> list[Outcome]:
    at = _written(step.at)
    if step.call is None:
        with snapshot():
            return [_check(stage, at, expectation) for expectation in step.expectations]
    refusal = _perform(stage, step.call)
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
    shown = None if actual is None else _written(actual)
    ok = not reason and _agrees(wanted.expected, actual)
    return Outcome(at, wanted.subject, wanted.name, wanted.expected, shown, ok, wanted.line, reason)


def _agrees(expected: str, actual: Any) -> bool:
    if actual is None:
        return expected in ("", "~", "null")
    if isinstance(actual, bool):
        return expected.lower() == _written(actual)
    if isinstance(actual, Decimal | int):
        try:
            return nodes.number(expected) == actual
        except ValueError:
            return False
    return expected == _written(actual)


def _written(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:zf}"
        case datetime():
            return f"{value.astimezone(clock.ALMATY):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return str(value)
