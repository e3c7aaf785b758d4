"""A figure with its working."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from core.rules.money import Exact, round_to
from core.rules.text import Tenge, Working

PRICE_STEP = Decimal("0.0001")


@dataclass(frozen=True)
class Figure:
    value: Decimal
    working: Working


def money(amount: Decimal, formula: Any, clause: str, inputs: list[Any]) -> Figure:
    return Figure(amount, Working(formula, clause, Tenge(amount), inputs))


def four_places(value: Exact) -> Decimal:
    return round_to(value, PRICE_STEP)
