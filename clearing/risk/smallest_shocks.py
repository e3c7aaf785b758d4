"""How large a shock must be before the waterfall leaves a debt uncovered."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache

from django.utils.translation import gettext_lazy as _

from clearing.risk.exposure import Exposure, Moves
from clearing.risk.rule_settings import LARGEST_SHOCK_PCT
from clearing.risk.rules import stress
from clearing.risk.rules.moves import LARGEST_FALL
from core import texts
from core.rules.money import round_to
from core.rules.text import Input, Tenge, Text, Words, Working


def smallest_shocks(exposure: Exposure, shocks: Iterable[tuple[Words, Moves]]) -> list[dict[str, object]]:
    """Along each shock, and for each contract type alone, up and down. Smallest first, in stored form."""
    directions = [(name, moves) for name, moves in shocks if any(moves.values())]
    for code in sorted({item.contract_type for item in exposure.tonight.series.values()}):
        directions.append((Text(_("%(type)s alone rises"), type=code), {code: Decimal(1)}))
        directions.append((Text(_("%(type)s alone falls"), type=code), {code: Decimal(-1)}))
    found = [(name, *_search(exposure, moves)) for name, moves in directions]
    found.sort(key=lambda row: min([size.result for size in row[1:] if size], default=Decimal("Infinity")))
    return [
        {"direction": texts.store(name), "largest_one": texts.store(one), "largest_two": texts.store(two)}
        for name, one, two in found
    ]


def _search(exposure: Exposure, moves: Moves) -> tuple[Working | None, Working | None]:
    """A shock's size is that of its largest move; the others keep their proportions. No price passes zero."""
    largest = max(map(abs, moves.values()))
    to_zero = [LARGEST_FALL * largest / move for move in moves.values() if move < 0]
    most = min([LARGEST_SHOCK_PCT.current(), *to_zero])

    def scaled(size: Decimal) -> Moves:
        return {code: round_to(move * size / largest, stress.SEARCH_UNIT) for code, move in moves.items()}

    @cache
    def failing(size: Decimal) -> list[stress.Failure]:
        return exposure.failures(scaled(size))

    def smallest(count: int) -> Working | None:
        def uncovered(size: Decimal) -> Decimal:
            return stress.cover(failing(size)[:count], exposure.resources).total("uncovered")

        size = stress.smallest_size(lambda size: uncovered(size) > 0, most)
        if size is None:
            return None
        inputs: list[Input] = [
            *((Text(_("Move of %(type)s, %%"), type=code), move) for code, move in scaled(size).items()),
            (_("Defaulters"), ", ".join(failure.member for failure in failing(size)[:count])),
            (_("Uncovered"), Tenge(uncovered(size))),
        ]
        formula = _("The smallest move, to 0.01 per cent, at which the waterfall leaves a debt uncovered")
        return Working(formula, "CR 23.2", size, inputs)

    return smallest(1), smallest(2)
