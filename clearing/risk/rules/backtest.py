"""Daily moves against the margin rate, and the limit that history suggests (CR 7.1, 8.1, 12.3)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import ceil

from clearing.rules.contract import plain
from clearing.rules.price_limit import DayLimits
from core.rules.money import round_to
from core.rules.text import Input, Tenge, Working
from core.rules.text import gettext_noop as _

PERCENT_STEP = Decimal("0.01")

Prices = Sequence[tuple[date, Decimal]]


@dataclass(frozen=True)
class Move:
    """`loss` is what the losing side paid on one contract, and `rate` the margin held for it, in tenge."""

    day: date
    before: Decimal
    after: Decimal
    loss: Decimal
    rate: Decimal

    @property
    def beats_rate(self) -> bool:
        return self.loss > self.rate


@dataclass(frozen=True)
class Proposal:
    limits: DayLimits
    working: Working


def percent(part: Decimal | int, whole: Decimal | int) -> Decimal:
    return round_to(Fraction(part) * 100 / abs(Fraction(whole)), PERCENT_STEP)


def replay(prices: Prices, limits: DayLimits) -> list[Move]:
    """Each day's relative move, applied to today's price and rounded to the tick. None starts from zero."""
    contract, rate = limits.contract, limits.margin_rate
    return [
        Move(day, before, after, contract.worth(_points(before, after, limits)), rate)
        for (_eve, before), (day, after) in pairwise(prices)
        if before
    ]


def propose(prices: Prices, limits: DayLimits, confidence_pct: Decimal) -> Proposal:
    """The least limit whose margin rate, twice the limit, covers that share of the replayed moves.

    It is of the series' own kind: whole ticks, or a percentage rounded up to 0.01.
    """
    moves = sorted(replay(prices, limits), key=lambda move: move.loss)
    rank = max(ceil(len(moves) * confidence_pct / 100), 1)
    covered, tick = moves[rank - 1], plain(limits.contract.tick)
    points = _points(covered.before, covered.after, limits)
    limit = max(ceil(points / 2 / tick), 1) * tick
    if limits.limit_pct is None:
        result, proposed = limit, replace(limits, fixed_limit=limit, board_rate=None)
    else:
        result = ceil(limit * 100 / abs(limits.price) / PERCENT_STEP) * PERCENT_STEP
        proposed = replace(limits, limit_pct=result, board_rate=None)
    inputs: list[Input] = [
        (_("Daily moves"), len(moves)),
        (_("Share to cover, %"), plain(confidence_pct)),
        (_("Rank of the move to cover, from the smallest"), rank),
        (_("Its day"), covered.day),
        (_("Its size at today's price"), points),
        (_("Today's price"), limits.price),
        (_("Margin rate that follows"), Tenge(proposed.margin_rate)),
    ]
    formula = _("Half the move to cover, rounded up, as the margin rate is twice the limit")
    return Proposal(proposed, Working(formula, "CR 7.1, 8.1, 12.3", result, inputs))


def _points(before: Decimal, after: Decimal, limits: DayLimits) -> Decimal:
    return limits.contract.to_tick(abs(Fraction(after - before) / Fraction(before) * Fraction(limits.price)))
