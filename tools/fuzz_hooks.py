"""Loaded by schemathesis for fuzz_api.py: mixes real and awkward values into the generated requests."""

import json
import random
from pathlib import Path
from typing import Any

import schemathesis

PLAN = json.loads(Path("plan.json").read_text())
SCHEMA = json.loads(Path("schema.json").read_text())
ENDINGS = ("/cancel/", "/withdraw/", "/decline/", "/refuse/", "/reject/", "/discard/", "/set-aside/")
AWKWARD = {
    "date": ["0001-01-01", "9999-12-31", "1990-01-01", "2199-12-31"],
    "date-time": ["0001-01-01T00:00:00", "9999-12-31T23:59:59-12:00", "1990-01-01T00:00:00Z"],
    "decimal": ["0", "-1", "0.01", "9" * 8, "9" * 12, "9" * 16, "9" * 20, "1e400", "NaN"],
    "integer": [0, -1, 2**31, 2**63 - 1, 10**30],
    # No lone surrogate: schemathesis can't carry one. tests/api sends them.
    "string": ["\x00", "%(a)s {0}", "a\r\nb", "ß" * 20, "x" * 300, "²"],
}


@schemathesis.hook
def before_call(context: Any, case: Any, kwargs: dict[str, Any]) -> None:
    if PLAN["token"]:
        case.headers["Authorization"] = f"Bearer {PLAN['token']}"
    described = SCHEMA["paths"][case.path].get(case.method.lower(), {})
    # Seeded by the case, so that a case which is replayed is changed in the same way.
    dice = random.Random(
        ascii((case.path, case.path_parameters, case.query, case.media_type, _json_of(case)))
    )
    mixer = Mixer(dice, "/repo/" in case.path)
    rows = PLAN["rows"].get(case.path, [])
    if case.path.endswith(ENDINGS):
        # Leave some for the steps that carry a request forward.
        rows = [row for row in rows if row.get("id", 0) % 2 == 0]
    row = dice.choice(rows or [{}])
    for parameter in described.get("parameters", []):
        name, place = parameter["name"], case.path_parameters if parameter["in"] == "path" else case.query
        if name in place:
            known = row.get(name, row.get("series")) if parameter["in"] == "path" else None
            is_known = known and dice.random() < 0.9
            place[name] = known if is_known else mixer.mix(name, place[name], parameter["schema"])
    if case.path.endswith("/revoke/") and str(case.path_parameters.get("id")) == str(PLAN["token_id"]):
        case.path_parameters["id"] = 0
    if body := described.get("requestBody", {}).get("content", {}).get("application/json"):
        case.body = mixer.mix("", case.body, body["schema"])


@schemathesis.hook
def after_call(context: Any, case: Any, response: Any) -> None:
    is_json = response.content.startswith(b"{")
    answer = response.json() if is_json else {}
    if response.status_code in (201, 202):
        for path, rows in PLAN["rows"].items():
            if path.startswith(case.path + "{"):
                rows.append(answer)
    with open(PLAN["log"], "a") as log:
        print(json.dumps([case.operation.label, response.status_code, answer.get("code")]), file=log)


def _json_of(case: Any) -> Any:
    return case.body if case.media_type == "application/json" and isinstance(case.body, dict | list) else None


class Mixer:
    def __init__(self, dice: random.Random, is_repo: bool) -> None:
        self.dice = dice
        self.prefix = "repo:" if is_repo else ""
        # Some requests stay as generated, some are made sound, and some are sound but for a field or two.
        self.real, self.awkward = dice.choice([(0, 0), (1, 0), (1, 0), (1, 0.2), (1, 0.2), (0.7, 0.1)])

    def mix(self, name: str, value: Any, shape: dict[str, Any]) -> Any:
        if reference := shape.get("$ref"):
            shape = SCHEMA["components"]["schemas"][reference.rpartition("/")[2]]
        if isinstance(value, dict) and (fields := shape.get("properties")):
            if self.real == 1:
                share, required = self.dice.choice([0, 0.5, 1]), shape.get("required", [])
                value = {
                    key: value.get(key) for key in fields if key in required or self.dice.random() < share
                }
            return {key: self.mix(key, item, fields.get(key, {})) for key, item in value.items()}
        if self.real == 1 and "items" in shape:
            value = value[:2] if value and isinstance(value, list) else [{}]
        if isinstance(value, list) and "items" in shape:
            return [self.mix(name, item, shape["items"]) for item in value]
        kind = shape.get("format") if shape.get("format") in AWKWARD else shape.get("type")
        if kind in AWKWARD and self.dice.random() < self.awkward:
            return self.dice.choice(AWKWARD[kind])
        if self.dice.random() < self.real and (real := self._real(name, shape)):
            return self.dice.choice(real)
        return value

    def _real(self, name: str, shape: dict[str, Any]) -> list[Any]:
        values = PLAN["values"]
        found = shape.get("enum") or values.get(self.prefix + name) or values.get(name)
        if name in ("trade_id", "order_id"):
            return [*(found or []), *(f"F{self.dice.getrandbits(32)}" for _ in range(12))]
        if not found and shape.get("type") == "string" and not {"format", "pattern"} & shape.keys():
            return [f"word{self.dice.getrandbits(32)}"]
        return found or values.get(f"format:{shape.get('format', shape.get('type'))}", [])
