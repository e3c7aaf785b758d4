"""Tells which of a statement's lines have been seen before. A known line answers for one new line only."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

from clearing.statements.rules.content import Movement


class Likeness(IntEnum):
    OTHER = 0
    DOUBTFUL = 1
    ALIKE = 2
    SAME_ID = 3


@dataclass(frozen=True)
class Known:
    """Two wordings of one payment share an `id`."""

    id: int
    format: str
    movement: Movement


def differ(one: object, other: object) -> bool:
    """What one side leaves out contradicts nothing."""
    return bool(one and other and one != other)


def likeness(new: Movement, format: str, known: Known) -> Likeness:
    """Of two lines with one day and amount. Formats word a line differently, so there a clash is a doubt."""
    old, same_format = known.movement, format == known.format
    if differ(new.bin, old.bin) or (same_format and differ(new.iban, old.iban)):
        return Likeness.OTHER
    if new.reference and new.reference == old.reference and not differ(new.iban, old.iban):
        return Likeness.SAME_ID
    # camt.053 has the payer's end-to-end id where the others have the number of the payment order.
    comparable = same_format or "camt" not in (format, known.format)
    identified = (new.bin and old.bin) or (new.iban and old.iban)
    if (
        differ(new.reference, old.reference)
        or differ(new.iban, old.iban)
        or (comparable and differ(new.number.lstrip("0"), old.number.lstrip("0")))
        or (new.at and old.at and abs((new.at - old.at).total_seconds()) >= 60)
    ):
        return Likeness.OTHER if same_format else Likeness.DOUBTFUL
    if not _agree(new.purpose, old.purpose) or not (identified or _agree(new.party, old.party)):
        return Likeness.DOUBTFUL
    shared = {new.reference, new.number} & {old.reference, old.number} - {""}
    return Likeness.SAME_ID if shared else Likeness.ALIKE


def pair(
    movements: Sequence[Movement], format: str, known: Sequence[Known]
) -> dict[int, tuple[int, Likeness]]:
    """By a movement's place: the known line that it repeats, and how surely. The surest pairs go first."""
    exact, near = defaultdict(list), defaultdict(list)
    for line in known:
        exact[line.movement].append(line.id)
    pairs: dict[int, tuple[int, Likeness]] = {}
    used: set[int] = set()
    for place, movement in enumerate(movements):
        while exact[movement] and place not in pairs:
            if (found := exact[movement].pop()) not in used:
                pairs[place] = found, Likeness.SAME_ID
                used.add(found)
    for line in known:
        if line.id not in used:
            near[line.movement.day, line.movement.amount].append(line)
    for least in (Likeness.SAME_ID, Likeness.ALIKE, Likeness.DOUBTFUL):
        for place, movement in enumerate(movements):
            for line in () if place in pairs else near[movement.day, movement.amount]:
                if line.id not in used and likeness(movement, format, line) >= least:
                    pairs[place] = line.id, least
                    used.add(line.id)
                    break
    return pairs


def _agree(one: str, other: str) -> bool:
    """Banks cut long texts short, and break them into lines anywhere."""
    one, other = (re.sub(r"[\W_]+", "", words.casefold()) for words in (one, other))
    return one in other or other in one
