"""Who would fail at other prices, and how the waterfall would meet it (CR 13.4, 23.2). Tenge, exact."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from clearing.defaults.rules.waterfall import Amounts, Outcome, reserve_cap, run_waterfall
from clearing.rules.settlement import settle
from core.rules.money import ZERO, split

# The search for the smallest shock counts in hundredths of a per cent.
SEARCH_UNIT = Decimal("0.01")
SEARCH_STRIDE = 500


@dataclass(frozen=True)
class Resources:
    """By member code. `debts` are those that no waterfall has met yet."""

    margins: Mapping[str, Decimal]
    debts: Amounts
    guarantees: Amounts
    active: frozenset[str]
    reserve_cap: Decimal
    reserve: Decimal = ZERO
    cap_pct: Decimal = ZERO
    # By how many liquidation days a member is ahead of those that the shock would fail.
    days_ahead: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Failure:
    """A member whose margin is spent, and that pays nothing more. `debts` are by contract type code."""

    member: str
    variation: Decimal
    debts: dict[str, Decimal]
    beyond_own: Decimal

    @property
    def debt(self) -> Decimal:
        return sum(self.debts.values(), ZERO)


def failures(variation: Amounts, resources: Resources) -> list[Failure]:
    """Largest first: by what their own contributions leave to others, then by debt, then by code."""
    settlement = settle(variation, resources.margins)
    found = []
    for member in {*settlement.debts, *resources.debts}:
        owed = defaultdict(Decimal, resources.debts.get(member, {}))
        if new := settlement.debts.get(member):
            for fund, amount in new.by_type.items():
                owed[fund] += amount
        left = resources.margins.get(member, ZERO) + settlement.cash.get(member, ZERO)
        repaid = split(min(left, sum(owed.values(), ZERO)), owed)
        if debts := {fund: rest for fund, debt in owed.items() if (rest := debt - repaid.get(fund, ZERO))}:
            alone = run_waterfall({member: debts}, resources.guarantees, {}, ZERO)
            found.append(Failure(member, settlement.net.get(member, ZERO), debts, alone.total("uncovered")))
    return sorted(found, key=lambda failure: (-failure.beyond_own, -failure.debt, failure.member))


def cover(failing: Sequence[Failure], resources: Resources) -> Outcome:
    """These members default, and all others pay. Each liquidation day has a waterfall of its own."""
    held = {member: dict(funds) for member, funds in resources.guarantees.items()}
    active, reserve, cap = set(resources.active), resources.reserve, resources.reserve_cap
    covers, draws = [], []
    for ahead in sorted({resources.days_ahead.get(each.member, 0) for each in failing}, reverse=True):
        debts = {
            each.member: each.debts for each in failing if resources.days_ahead.get(each.member, 0) == ahead
        }
        active -= set(debts)
        outcome = run_waterfall(
            debts, held, {member: held[member] for member in held if member in active}, cap
        )
        for draw in outcome.draws:
            held[draw.member][draw.fund] -= draw.amount
        reserve -= outcome.total("reserve")
        cap = reserve_cap(reserve, resources.cap_pct)
        covers += outcome.covers
        draws += outcome.draws
    return Outcome(covers=covers, draws=draws)


def smallest_size(exhausts: Callable[[Decimal], bool], most: Decimal) -> Decimal | None:
    """The least percentage up to `most` that `exhausts`, to 0.01.

    It walks up before it bisects, as a larger shock can be covered where a smaller is not: a second
    defaulter opens every contribution (FR 22).
    """
    last = int(most / SEARCH_UNIT)
    low = -1
    for high in [*range(0, last, SEARCH_STRIDE), last]:
        if exhausts(high * SEARCH_UNIT):
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (low, middle) if exhausts(middle * SEARCH_UNIT) else (middle, high)
            return high * SEARCH_UNIT
        low = high
    return None
