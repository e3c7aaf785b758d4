"""A figure with its working."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from core.rules.money import Exact, round_to
from core.rules.text import Input, Tenge, Words, Working

PRICE_STEP = Decimal("0.0001")


@dataclass(frozen=True)
class Figure:
    value: Decimal
    working: Working


def money(amount: Decimal, formula: Words, clause: str, inputs: Sequence[Input]) -> Figure:
    return Figure(amount, Working(formula, clause, Tenge(amount), list(inputs)))


def four_places(value: Exact) -> Decimal:
    return round_to(value, PRICE_STEP)
