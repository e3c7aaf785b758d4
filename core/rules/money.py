"""Tenge arithmetic: exact to the tiyn, rounded half away from zero."""

from collections.abc import Mapping
from decimal import ROUND_DOWN, Decimal
from fractions import Fraction
from operator import mod
from typing import Protocol, Self, TypeVar


class _Sortable(Protocol):
    def __lt__(self, other: Self, /) -> bool: ...


Key = TypeVar("Key", bound=_Sortable)
Exact = Decimal | Fraction | int

TIYN = Decimal("0.01")
ZERO = Decimal("0.00")


def round_to(value: Exact, step: Decimal) -> Decimal:
    """The nearest multiple of `step`, halves away from zero. Pass a Fraction to round a quotient once."""
    top, bottom = _quotient(value, step)
    whole = (2 * abs(top) + abs(bottom)) // (2 * abs(bottom))
    return (whole if top * bottom >= 0 else -whole) * step


def _quotient(value: Exact, step: Decimal) -> tuple[int, int]:
    """As two whole numbers, which are several times quicker than a Fraction."""
    (top, bottom), (step_top, step_bottom) = value.as_integer_ratio(), step.as_integer_ratio()
    return top * step_bottom, bottom * step_top


def round_money(value: Exact) -> Decimal:
    return round_to(value, TIYN)


def round_money_down(value: Decimal) -> Decimal:
    return value.quantize(TIYN, ROUND_DOWN)


def percent_of(amount: Exact, percent: Exact) -> Decimal:
    return round_money(Fraction(amount) * Fraction(percent) / 100)


def is_multiple(value: Decimal, step: Decimal) -> bool:
    return value.is_finite() and not mod(*_quotient(value, step))


def to_tiyn(amount: Decimal) -> int:
    if not is_multiple(amount, TIYN):
        raise ValueError(f"{amount} is not a whole number of tiyn")
    return int(amount.scaleb(2))


def from_tiyn(tiyn: int) -> Decimal:
    return Decimal(tiyn).scaleb(-2)


def split_units(total: int, weights: Mapping[Key, Exact]) -> dict[Key, int]:
    """Share whole units pro rata: round down, leftovers to the largest remainders, ties to the lower key.

    Zero weights are left out of the result. With no weights nothing is shared.
    """
    if total < 0 or any(weight < 0 for weight in weights.values()):
        raise ValueError("A split takes no negative total or weight")
    sharing = {key: Fraction(weights[key]) for key in sorted(weights) if weights[key]}
    whole = sum(sharing.values())
    exact = {key: total * weight / whole for key, weight in sharing.items()}
    shares = {key: int(share) for key, share in exact.items()}
    by_remainder = sorted(exact, key=lambda key: shares[key] - exact[key])
    for key in by_remainder[: total - sum(shares.values())]:
        shares[key] += 1
    return shares


def split(total: Decimal, weights: Mapping[Key, Exact]) -> dict[Key, Decimal]:
    """`split_units` for tenge: the parts are whole tiyn and add up to the total."""
    return {key: from_tiyn(share) for key, share in split_units(to_tiyn(total), weights).items()}
