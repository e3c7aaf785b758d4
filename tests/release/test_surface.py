"""A program written against any release keeps working: things may be added, but not taken or changed."""

import gzip
import json
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from tests.release import surface

RELEASES = sorted(Path(__file__).parent.glob("*/surface.json.gz"))
BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
MUST_STAY = ("type", "format", "operationId")


@pytest.fixture(scope="module", params=RELEASES, ids=lambda file: file.parent.name)
def released(request):
    return json.loads(gzip.decompress(request.param.read_bytes()))


def takes_the_same_calls(old, new):
    if old is None or new is None:
        return True
    kinds = {kind for _name, kind, _optional in new}
    by_name = {name: (kind, optional) for name, kind, optional in new if not kind.startswith("VAR")}
    positional = [name for name, kind, _optional in new if kind in BY_POSITION]
    for place, (name, kind, optional) in enumerate(old):
        if kind.startswith("VAR"):
            kept = kind in kinds
        elif name not in by_name:
            kept = "VAR_KEYWORD" in kinds and (kind == "KEYWORD_ONLY" or "VAR_POSITIONAL" in kinds)
        else:
            in_place = kind not in BY_POSITION or positional[place : place + 1] == [name]
            kept = in_place and by_name[name][1] >= optional
        if not kept:
            return False
    known = {name for name, _kind, _optional in old}
    return all(optional for name, (_kind, optional) in by_name.items() if name not in known)


def api_breaks(old, new, schemas, place="", seen=()):
    """`schemas` are the old and the new components, whose names are no part of the promise."""
    if isinstance(old, dict) and isinstance(new, dict) and ("$ref" in old or "$ref" in new):
        if (pair := (old.get("$ref"), new.get("$ref"))) in seen:
            return
        old, new = (
            found[node["$ref"].rpartition("/")[2]] if "$ref" in node else node
            for node, found in zip((old, new), schemas, strict=True)
        )
        seen = (*seen, pair)
    if isinstance(old, list) and isinstance(new, list):
        if place.endswith("parameters"):
            old, new = ({item["name"]: item for item in side} for side in (old, new))
            yield from (
                f"{place}: {name} is needed" for name in new.keys() - old if new[name].get("required")
            )
        else:
            old, new = dict(enumerate(old)), dict(enumerate(new))
    if not (isinstance(old, dict) and isinstance(new, dict)):
        if old != new and place.endswith(MUST_STAY):
            yield f"{place}: {old} became {new}"
        return
    if "requestBody" in place and isinstance(needed := new.get("required"), list):
        properties = new.get("properties", {})
        newly = set(needed) - set(old.get("required", ()))
        yield from (f"{place}: {name} is needed" for name in newly if not properties[name].get("readOnly"))
    for key, value in old.items():
        if key == "enum":
            yield from (f"{place}: {item} is gone" for item in value if item not in new.get(key, value))
        elif key in new:
            yield from api_breaks(value, new[key], schemas, f"{place} {key}", seen)
        elif key in MUST_STAY or (isinstance(value, dict) and value) or place.endswith("parameters"):
            yield f"{place}: {key} is gone"


def test_public_names_are_there_and_take_the_same_calls(released):
    broken = []
    for path, names in released["names"].items():
        module = import_module(path)
        for name, old in names.items():
            try:
                value = reduce(getattr, name.split("."), module)
            except AttributeError:
                broken.append(f"{path}.{name} is gone")
                continue
            new = surface.parameters(value) if "." in name else surface.call_shape(value)
            if not takes_the_same_calls(old, new):
                broken.append(f"{path}.{name} takes other arguments")
    assert broken == []


def test_routes_are_there_under_their_names(released):
    assert set(released["routes"]) - set(surface.routes()) == set()


def test_commands_keep_their_flags_and_need_no_more(released):
    commands = surface.commands()
    for name, old in released["commands"].items():
        assert set(old["flags"]) <= set(commands[name]["flags"]), name
        assert set(commands[name]["needed"]) <= set(old["needed"]), name


def test_the_api_schema_has_only_grown(released, db):
    old, new = released["api"], json.loads(json.dumps(surface.api(), default=str))
    schemas = old["components"]["schemas"], new["components"]["schemas"]
    assert list(api_breaks(old["paths"], new["paths"], schemas)) == []


def test_scenario_words_take_the_same_fields(released):
    old, new = released["words"], surface.words()
    assert set(old["facts"]) <= set(new["facts"])
    for kind in ("set_ups", "actions"):
        changed = [
            word for word, fields in old[kind].items() if not takes_the_same_calls(fields, new[kind][word])
        ]
        assert changed == []


def test_jobs_and_settings_keep_their_names(released):
    old, new = released["registered"], surface.registered()
    assert set(old["jobs"]) <= set(new["jobs"])
    assert set(old["settings"]) <= set(new["settings"])


def test_the_comparisons_notice_a_break():
    def shape(function):
        return surface.parameters(function)

    old = shape(lambda member, amount=0: None)
    assert takes_the_same_calls(old, shape(lambda member, amount=0, *, note="": None))
    for new in (
        lambda member, amount: None,
        lambda amount=0, member=None: None,
        lambda member, key, amount=0: 0,
    ):
        assert not takes_the_same_calls(old, shape(new))

    body = {"requestBody": {"properties": {"amount": {"type": "string"}}}}
    for changed in (
        {"properties": {}},
        {"properties": {"amount": {"type": "number"}}},
        {"properties": {"amount": {"type": "string"}}, "required": ["amount"]},
    ):
        assert list(api_breaks(body, {"requestBody": changed}, ({}, {})))
