"""What the balances of two statements show about the lines that they share.

Each statement is an unbroken stretch of the account's history. Two stretches lie end to end, overlap, or lie
one inside the other, and each of these needs the balances to agree in its own way.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate, product

from clearing.statements.rules.content import Movement

# Lines of one kind can't be told apart by balances.
Kind = tuple[date, Decimal, Hashable]
_MOST_WAYS = 20
_MOST_SHUFFLED = 10


@dataclass(frozen=True)
class Stretch:
    """A statement that has both balances. `ids` are those of its stored lines, in the file's order."""

    period: tuple[date, date]
    opening: Decimal
    closing: Decimal
    movements: Sequence[Movement]
    ids: Sequence[int] = ()


@dataclass(frozen=True)
class Fit:
    """One way in which two stretches may lie.

    By kind: how many lines they share, and how many more the known one has before those than the new one.
    """

    shared: Counter[Kind]
    shift: dict[Kind, int]


def kinds(known: Stretch, new: Stretch) -> tuple[list[Kind], list[Kind]]:
    """The kind of each line of the two. The BIN counts only where every such line has one."""
    nameless = {(each.day, each.amount) for each in (*known.movements, *new.movements) if not each.bin}

    def kind(line: Movement) -> Kind:
        return line.day, line.amount, None if (line.day, line.amount) in nameless else line.bin

    return list(map(kind, known.movements)), list(map(kind, new.movements))


def fits(known: Stretch, new: Stretch, others: Sequence[Stretch]) -> list[Fit]:
    """Every way that the balances allow. There is none if a statement between the two is missing."""
    old, fresh = kinds(known, new)
    found = [Fit(shared, dict(before)) for shared, before in _starting_within(known, old, new, fresh)]
    found += [
        Fit(shared, {kind: -count for kind, count in before.items()})
        for shared, before in _starting_within(new, fresh, known, old)
    ]
    if _leads_to(known, new, others) or _leads_to(new, known, others):
        found.append(Fit(Counter(), {}))
    # That another order of the lines would fit too casts doubt on a fit, but is no proof of one.
    if found:
        shuffled = [*_in_any_order(known, old, new, fresh), *_in_any_order(new, fresh, known, old)]
        found += [Fit(shared, {}) for shared in shuffled]
    return found


def _in_any_order(
    first: Stretch, first_kinds: list[Kind], second: Stretch, second_kinds: list[Kind]
) -> Iterator[Counter[Kind]]:
    """The lines that the two may share if `second` starts within `first`, and neither is in time order."""
    all_first, all_second = Counter(first_kinds), Counter(second_kinds)
    common = all_first & all_second
    yield from filter(None, _choices(common, first.closing - second.opening))
    if common and common == all_second:
        yield from (common for _before in _choices(all_first - common, second.opening - first.opening)[:1])


def _choices(lines: Counter[Kind], total: Decimal) -> list[Counter[Kind]]:
    """Of a few lines only: among many, some would come to any total."""
    if lines.total() > _MOST_SHUFFLED:
        return []
    return [
        +Counter(dict(zip(lines, counts, strict=True)))
        for counts in product(*(range(count + 1) for count in lines.values()))
        if sum(kind[1] * count for kind, count in zip(lines, counts, strict=True)) == total
    ]


def _starting_within(
    first: Stretch, first_kinds: list[Kind], second: Stretch, second_kinds: list[Kind]
) -> Iterator[tuple[Counter[Kind], Counter[Kind]]]:
    """If `second` starts within `first`: the lines that they share, and those of `first` before them."""
    all_first, all_second = Counter(first_kinds), Counter(second_kinds)
    common = all_first & all_second
    if not common:
        return
    # Formats sort a day's lines as they please, so all the lines in common are tried too.
    is_whole = sum(kind[1] * count for kind, count in common.items()) == first.closing - second.opening
    for shared in [
        *([common] if is_whole else []),
        *_beginnings(second_kinds, first.closing - second.opening),
    ]:
        if shared and shared <= all_first:
            yield shared, all_first - shared
    if common == all_second:
        for before in _beginnings(first_kinds, second.opening - first.opening):
            if before + common <= all_first:
                yield common, before


def _beginnings(lines: list[Kind], total: Decimal) -> Iterator[Counter[Kind]]:
    """The first lines that come to the total. The file may have the newest first."""
    for order in (lines, lines[::-1]):
        in_order = sorted(order, key=lambda kind: kind[0])
        sums = accumulate((kind[1] for kind in in_order), initial=Decimal(0))
        for count in [count for count, reached in enumerate(sums) if reached == total][:_MOST_WAYS]:
            yield Counter(in_order[:count])


def _leads_to(first: Stretch, second: Stretch, others: Sequence[Stretch]) -> bool:
    """Whether `second` opens where `first` closed, at once or after other statements."""
    ends = [(first.period[1], first.closing)]
    for day, balance in ends:
        if balance == second.opening and day <= second.period[0]:
            return True
        for other in others:
            end = other.period[1], other.closing
            if other.opening == balance and day <= other.period[0] and end not in ends:
                ends.append(end)
    return False
