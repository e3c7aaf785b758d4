from dataclasses import dataclass, field
from typing import Any


@dataclass
class Fault(Exception):
    """`expected` is a scenario's `expect` that shows it. A crash or a refusal shows itself, and has none."""

    check: str
    message: str
    expected: dict[str, dict[str, Any]] = field(default_factory=dict)
