"""Finds the tick at which a margin call comes or goes (CR 14.4).

Bisection would miss it. A percentage limit is rounded to the tick, so the maintenance margin moves in steps
while the balance moves evenly, and a call can come at one tick and be gone at the next.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from clearing.rules.margin_call import top_up
from core.rules.money import ZERO


@dataclass(frozen=True)
class Probe:
    """Tenge at one price. Between two probes of one `regime`, each figure moves in one direction only."""

    balance: Decimal
    initial: Decimal
    maintenance: Decimal
    regime: object = None

    @property
    def is_called(self) -> bool:
        return bool(top_up(self.initial, self.maintenance, self.balance, ZERO))


def first_change(probe: Callable[[int], Probe], reach: int) -> int | None:
    """The fewest ticks, up to `reach`, at which `is_called` differs from what it is at 0."""
    at, here, stride = 0, probe(0), reach
    while at < reach:
        stride = min(stride, reach - at)
        there = probe(at + stride)
        if stride == 1 and there.is_called != here.is_called:
            return at + 1
        if stride == 1 or _cannot_change(here, there):
            at, here, stride = at + stride, there, stride * 2
        else:
            stride //= 2
    return None


def _cannot_change(here: Probe, there: Probe) -> bool:
    """Takes each figure from the end that is more likely to turn the outcome."""
    balance, margin = (max, min) if here.is_called else (min, max)
    extreme = Probe(
        balance(here.balance, there.balance),
        margin(here.initial, there.initial),
        margin(here.maintenance, there.maintenance),
    )
    return here.regime == there.regime and extreme.is_called == here.is_called
