"""Reads and checks a whole scenario file before any of it is played."""

from datetime import date, datetime

from django.utils.translation import gettext_lazy as _
from yaml import Node

from core import clock
from core.files.encodings import decode
from kase_portal.rehearsal import nodes, subjects  # noqa: F401  (importing the subjects registers their words)
from kase_portal.rehearsal.nodes import Malformed, line_of
from kase_portal.rehearsal.script import Call, Expectation, Scenario, Step
from kase_portal.rehearsal.vocabulary import ACTIONS, FACTS, SET_UPS, SUBJECTS

LARGEST_FILE = 2 * 2**20
LONGEST_DAYS = 3 * 366
_REQUIRED = ("start", "members")


def read_scenario(content: bytes) -> Scenario:
    if len(content) > LARGEST_FILE:
        raise Malformed(1, _("The file is larger than %(limit)s bytes."), limit=LARGEST_FILE)
    root = nodes.compose(decode(content))
    top = nodes.entries(root)
    known = {"title", "start", "steps", *(key for key, entry in SET_UPS.items() if entry.shape != "always")}
    for name, (key, _value) in top.items():
        if name not in known:
            raise nodes.unknown(key, _("Unknown key “%(name)s”."), name, known)
    for name in _REQUIRED:
        if name not in top:
            raise Malformed(line_of(root), _("“%(name)s” is missing."), name=name)
    values = {name: value for name, (_key, value) in top.items()}
    title = nodes.read(values["title"], str) if "title" in values else ""
    scenario = Scenario(title, nodes.read(values["start"], date), _read_set_up(values))
    expects = [
        _read_step(scenario, node) for node in (nodes.items(values["steps"]) if "steps" in values else [])
    ]
    # Last, as a step may name a subject that an action brings into being.
    for step, node in zip(scenario.steps, expects, strict=True):
        step.expectations = _read_expectations(scenario, node) if node else []
    return scenario


def _read_set_up(values: dict[str, Node]) -> list[Call]:
    calls = []
    for key, entry in sorted(SET_UPS.items(), key=lambda item: item[1].order):
        function, node = entry.function, values.get(key)
        if entry.shape == "always":
            calls.append(Call(key, 1, function, {}))
        elif node is None:
            continue
        elif entry.shape == "value":
            value = nodes.read(node, nodes.keyword_fields(function)["value"].annotation)
            calls.append(Call(key, line_of(node), function, {"value": value}))
        elif entry.shape == "list":
            calls += [
                Call(key, line_of(item), function, nodes.arguments(item, function))
                for item in nodes.items(node)
            ]
        else:
            calls += [
                Call(key, line_of(name_node), function, nodes.arguments(item, function), (name,))
                for name, (name_node, item) in nodes.entries(node).items()
            ]
    return calls


def _read_step(scenario: Scenario, node: Node) -> Node | None:
    """Adds the step, and returns its `expect` node if that is its action."""
    parts = nodes.entries(node)
    words = [name for name in parts if name not in ("at", "refused")]
    for word in words:
        if word != "expect" and word not in ACTIONS:
            raise nodes.unknown(parts[word][0], _("Unknown action “%(name)s”."), word, [*ACTIONS, "expect"])
    if "at" not in parts or len(words) != 1:
        raise Malformed(line_of(node), _("A step has “at” and exactly one action."))
    step = Step(nodes.read(parts["at"][1], datetime))
    if step.at < (scenario.steps[-1].at if scenario.steps else clock.at(scenario.start)):
        raise Malformed(line_of(node), _("Steps go in order of time, from “start” on."))
    if (step.at.date() - scenario.start).days > LONGEST_DAYS:
        raise Malformed(line_of(node), _("A scenario lasts at most %(limit)s days."), limit=LONGEST_DAYS)
    step.refused = "refused" in parts and nodes.read(parts["refused"][1], bool)
    scenario.steps.append(step)
    key, value = parts[words[0]]
    if words[0] != "expect":
        function = ACTIONS[words[0]]
        step.call = Call(words[0], line_of(key), function, nodes.arguments(value, function))
        return None
    if step.refused:
        raise Malformed(line_of(node), _("Only an action can be refused, not an expectation."))
    return value


def _read_expectations(scenario: Scenario, node: Node) -> list[Expectation]:
    found = []
    for subject, (subject_node, facts) in nodes.entries(node).items():
        kinds = [kind for kind, entry in SUBJECTS.items() if entry.is_named(scenario, subject)]
        if not kinds:
            raise nodes.unknown(
                subject_node, _("Unknown subject “%(name)s”."), subject, scenario.named("members")
            )
        for name, (name_node, value) in nodes.entries(facts).items():
            stem, dot, suffix = name.partition(".")
            kind = next((kind for kind in kinds if (kind, stem) in FACTS), kinds[0])
            fact = FACTS.get((kind, stem))
            if fact is None or (suffix not in scenario.named(fact.suffixes) if fact.suffixes else dot):
                known = [known for owner, known in FACTS if owner == kind and known != stem]
                raise nodes.unknown(name_node, _("Unknown fact “%(name)s”."), name, known)
            found.append(Expectation(line_of(name_node), kind, subject, name, fact, nodes.read(value, str)))
    return found
