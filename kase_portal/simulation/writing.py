"""Writes a market and its steps as a scenario file."""

from collections.abc import Iterable
from textwrap import wrap
from typing import Any

import yaml

from kase_portal.rehearsal.player import written
from kase_portal.simulation.events import Act

_NO_WRAPPING = 10**6


def scenario_text(set_up: dict[str, Any], acts: Iterable[Act] = (), comment: str = "") -> str:
    lines = [f"# {line}" for line in wrap(comment, 108)]
    for key, value in set_up.items():
        if isinstance(value, dict):
            lines += [f"{key}:", *(f"  {name}: {_inline(fields)}" for name, fields in value.items())]
        else:
            lines.append(f"{key}: {_inline(value)}")
    lines += ["steps:", *(f"- {_inline({'at': act.at, act.word: act.fields})}" for act in acts)]
    return "\n".join(lines) + "\n"


def _inline(value: Any) -> str:
    text = yaml.safe_dump([_as_text(value)], default_flow_style=True, sort_keys=False, width=_NO_WRAPPING)
    return text.strip()[1:-1]


def _as_text(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return value if value is None or isinstance(value, int) else written(value)
