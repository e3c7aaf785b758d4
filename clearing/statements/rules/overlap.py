"""Tells which of a statement's lines have been seen before. A known line answers for one new line only.

The balances decide where they can, and then the identifiers. A likeness that neither proves is a doubt.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum
from functools import lru_cache
from itertools import product
from typing import TypeVar

from clearing.statements.rules import balances
from clearing.statements.rules.balances import Fit, Kind, Stretch
from clearing.statements.rules.content import Movement

_Key = TypeVar("_Key")
_MOST_COMPARISONS = 2_500


class Likeness(IntEnum):
    """Only the last two are repeats: `ALIKE` is the same words, which a second payment would have too."""

    OTHER = 0
    DOUBTFUL = 1
    ALIKE = 2
    SAME_ID = 3
    SAME_PLACE = 4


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
    """Of two lines with one amount. Formats word a line differently, so there a clash is a doubt."""
    old, same_format = known.movement, format == known.format
    if differ(new.bin, old.bin) or (same_format and differ(new.iban, old.iban)):
        return Likeness.OTHER
    if new.day != old.day:
        return _likeness_across_days(new, old, same_format)
    if _share_bank_id(new, old) and not differ(new.iban, old.iban):
        return Likeness.SAME_ID
    if _ids_clash(new, old, same_format or not {"camt", "mt940"} & {format, known.format}):
        return Likeness.OTHER if same_format else Likeness.DOUBTFUL
    if not _words_agree(new, old) or differ(new.entry_id, old.entry_id):
        return Likeness.DOUBTFUL
    shared = {new.reference, new.number.lstrip("0")} & {old.reference, old.number.lstrip("0")} - {""}
    return Likeness.SAME_ID if shared or (new.at and old.at) else Likeness.ALIKE


def _likeness_across_days(new: Movement, old: Movement, same_format: bool) -> Likeness:
    """One file may have a payment under its value day, and another under its booking day."""
    if _share_bank_id(new, old):
        return Likeness.DOUBTFUL if same_format else Likeness.SAME_ID
    if same_format and _ids_clash(new, old, True):
        return Likeness.OTHER
    same_number = not same_format and new.number and new.number == old.number
    same_day = {new.day, new.value_day} & {old.day, old.value_day} - {None}
    return Likeness.DOUBTFUL if same_number or same_day else Likeness.OTHER


@lru_cache(maxsize=50_000)
def _telling(identifier: str) -> str:
    """A small number may only count the lines of its own file."""
    return "" if re.fullmatch(r"0*\d{1,3}", identifier) else identifier


def _share_bank_id(new: Movement, old: Movement) -> bool:
    # The payments of a batch have their entry's references, and only `transaction_id` of their own.
    if differ(new.transaction_id, old.transaction_id):
        return False
    if not (new.transaction_id or new.entry_id or old.transaction_id or old.entry_id):
        return new.reference == old.reference != "" and (new.day == old.day or bool(_telling(new.reference)))
    ours, theirs = (
        {each.reference, _telling(each.transaction_id), _telling(each.entry_id)} - {""} for each in (new, old)
    )
    shared = ours & theirs
    if differ(new.reference, old.reference):
        shared -= {new.entry_id}
    return any(map(_telling, shared)) or (bool(shared) and new.day == old.day)


def _ids_clash(new: Movement, old: Movement, numbers_compare: bool) -> bool:
    """camt.053 and MT940 have the payer's own id where the others have the number of the payment order."""
    return bool(
        differ(new.reference, old.reference)
        or differ(new.transaction_id, old.transaction_id)
        or differ(_telling(new.entry_id), _telling(old.entry_id))
        or differ(new.iban, old.iban)
        or (numbers_compare and differ(new.number.lstrip("0"), old.number.lstrip("0")))
        or _hours_differ(new, old)
    )


def _hours_differ(new: Movement, old: Movement) -> bool:
    return bool(new.at and old.at and abs((new.at - old.at).total_seconds()) >= 60)


def _words_agree(new: Movement, old: Movement) -> bool:
    identified = (new.bin and old.bin) or (new.iban and old.iban)
    return _agree(new.purpose, old.purpose) and bool(identified or _agree(new.party, old.party))


def _agree(one: str, other: str) -> bool:
    """Banks cut long texts short, and break them into lines anywhere."""
    one, other = (re.sub(r"[\W_]+", "", words.casefold()) for words in (one, other))
    return one in other or other in one


def pair(
    movements: Sequence[Movement],
    format: str,
    known: Sequence[Known],
    new: Stretch | None = None,
    stretches: Sequence[Stretch] = (),
) -> dict[int, tuple[int, Likeness]]:
    """By a movement's place: the known line that it is or may be, and how surely.

    `new` is the same statement with its balances, and `stretches` are the known statements that have them.
    """
    pairing = _Pairing(movements, format, known)
    if new:
        pairing.by_balances(new, stretches)
    pairing.by_identifiers()
    if new:
        pairing.doubt_what_adds_nothing(new)
    return pairing.pairs


def _places(keys: Iterable[_Key]) -> dict[_Key, list[int]]:
    places = defaultdict(list)
    for place, key in enumerate(keys):
        places[key].append(place)
    return places


@dataclass(frozen=True)
class _Quota:
    """How many of a known statement's lines of one kind are among the new lines at `places`."""

    ids: list[int]
    places: list[int]
    shift: int
    least: int
    most: int
    shares_an_end: bool


class _Pairing:
    def __init__(self, movements: Sequence[Movement], format: str, known: Sequence[Known]) -> None:
        self.movements, self.format = movements, format
        self.wordings: dict[int, list[Known]] = defaultdict(list)
        for line in known:
            self.wordings[line.id].append(line)
        self.pairs: dict[int, tuple[int, Likeness]] = {}
        self.used: set[int] = set()
        # Known lines that the balances put outside the new statement.
        self.outside: set[int] = set()
        self.unfitted: list[Stretch] = []

    def likeness(self, place: int, id: int) -> Likeness:
        found = (likeness(self.movements[place], self.format, each) for each in self.wordings[id])
        return max(found, default=Likeness.OTHER)

    def take(self, place: int, id: int, how: Likeness) -> None:
        self.pairs[place] = id, how
        self.used.add(id)

    def by_balances(self, new: Stretch, stretches: Sequence[Stretch]) -> None:
        quotas = []
        for stretch in stretches:
            old, fresh = map(_places, balances.kinds(stretch, new))
            fits = self._likeliest(balances.fits(stretch, new, stretches), stretch, new, old, fresh)
            if not fits:
                self.unfitted.append(stretch)
                continue
            shares_an_end = stretch.opening == new.opening or stretch.closing == new.closing
            for kind, places in old.items():
                ids, counts = [stretch.ids[place] for place in places], [fit.shared[kind] for fit in fits]
                if max(counts):
                    shift = max(fits, key=lambda fit: fit.shared[kind]).shift.get(kind, 0)
                    quotas.append(_Quota(ids, fresh[kind], shift, min(counts), max(counts), shares_an_end))
                else:
                    self.outside.update(ids)
        # Those that leave the least choice go first.
        for quota in sorted(quotas, key=lambda quota: len(quota.ids) - quota.least):
            self._fill(quota)
        for quota in quotas:
            if len(self.used.intersection(quota.ids)) >= quota.most:
                self.outside.update(quota.ids)

    def _likeliest(
        self,
        fits: list[Fit],
        stretch: Stretch,
        new: Stretch,
        old: dict[Kind, list[int]],
        fresh: dict[Kind, list[int]],
    ) -> list[Fit]:
        """A statement that opens as a known one did, and has all its lines, is that one grown longer."""
        is_grown = stretch.opening == new.opening and all(
            len(places) <= len(fresh.get(kind, ()))
            and all(
                self.likeness(at, stretch.ids[place]) >= Likeness.ALIKE
                for place, at in zip(places, fresh[kind], strict=False)
            )
            for kind, places in old.items()
        )
        whole = [
            fit for fit in fits if fit.shared.total() == len(stretch.ids) and not any(fit.shift.values())
        ]
        return whole[:1] if is_grown and whole else fits

    def _fill(self, quota: _Quota) -> None:
        """Pairs so many of the lines: the most alike first, and then those that stand in the same turn."""
        ids, places, shift = quota.ids, quota.places, quota.shift
        count = quota.least - len(self.used.intersection(ids))
        if count <= 0:
            return
        turns = [(turn, turn - shift) for turn in range(len(ids)) if 0 <= turn - shift < len(places)]
        if len(ids) * len(places) <= _MOST_COMPARISONS:
            turns = list(product(range(len(ids)), range(len(places))))

        def rank(turn: tuple[int, int]) -> tuple[bool, int, bool, int]:
            id, place = ids[turn[0]], places[turn[1]]
            is_named = self.likeness(place, id) == Likeness.SAME_ID
            return id in self.outside, -is_named, not self._agrees(place, id), abs(turn[0] - turn[1] - shift)

        for old, fresh in sorted(turns, key=rank):
            id, place = ids[old], places[fresh]
            if count and id not in self.used and place not in self.pairs:
                found = self.likeness(place, id)
                # An overlap in the middle can be chance, if money went out between the two statements.
                is_shown = self._agrees(place, id) and (quota.shares_an_end or found == Likeness.ALIKE)
                is_sure = found == Likeness.SAME_ID or (is_shown and not self._is_another(place, id))
                self.take(place, id, Likeness.SAME_PLACE if is_sure else Likeness.DOUBTFUL)
                count -= 1

    def _is_another(self, place: int, id: int) -> bool:
        """Balances can agree by chance. A bank may change its reference, but hardly the hour or the order."""
        line = self.movements[place]
        return any(
            _hours_differ(line, each.movement)
            or (
                each.format == self.format
                and differ(line.number.lstrip("0"), each.movement.number.lstrip("0"))
            )
            for each in self.wordings[id]
        )

    def _agrees(self, place: int, id: int) -> bool:
        line = self.movements[place]
        return any(
            _words_agree(line, each.movement) and not differ(line.bin, each.movement.bin)
            for each in self.wordings[id]
        )

    def by_identifiers(self) -> None:
        """The surest pairs go first."""
        by_amount: dict[Decimal, dict[int, None]] = defaultdict(dict)
        exact: dict[Movement, list[int]] = defaultdict(list)
        for id, wordings in self.wordings.items():
            if id not in self.used and id not in self.outside:
                by_amount[wordings[0].movement.amount][id] = None
                exact[wordings[0].movement].append(id)
        unfitted = {id for stretch in self.unfitted for id in stretch.ids}
        strangers: set[int] = set()
        for least in (Likeness.SAME_ID, Likeness.ALIKE, Likeness.DOUBTFUL):
            for place, movement in enumerate(self.movements):
                free = by_amount[movement.amount]
                if place in self.pairs or place in strangers:
                    continue
                # A line that is word for word the same is as like as any can be.
                same = next((id for id in exact[movement] if id in free), None)
                best = Likeness.OTHER
                for id in [same] if same is not None else free:
                    best = max(best, self._likeness_if_unfitted(place, id, unfitted))
                    if best >= least:
                        self.take(place, id, least)
                        del free[id]
                        break
                if not best:
                    strangers.add(place)

    def _likeness_if_unfitted(self, place: int, id: int, unfitted: set[int]) -> Likeness:
        """Against balances that do not fit, only the bank's own identifier proves a repeat."""
        found = self.likeness(place, id)
        if found == Likeness.SAME_ID and id in unfitted:
            is_proved = any(
                _share_bank_id(self.movements[place], each.movement) for each in self.wordings[id]
            )
            return found if is_proved else Likeness.ALIKE
        return found

    def doubt_what_adds_nothing(self, new: Stretch) -> None:
        """Equal balances leave no room for new money, even if a line is dated or divided otherwise."""
        for stretch in self.unfitted:
            left = [id for id in stretch.ids if id not in self.used and id not in self.outside]
            if not left or (stretch.opening, stretch.closing) != (new.opening, new.closing):
                continue
            if stretch.period == new.period or self.wordings[left[0]][0].format != self.format:
                by_amount = {self.wordings[id][0].movement.amount: id for id in left}
                for place, movement in enumerate(self.movements):
                    self.pairs.setdefault(place, (by_amount.get(movement.amount, left[0]), Likeness.DOUBTFUL))
