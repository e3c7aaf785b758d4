"""The three tests of a volatile market (MM 3.3). Nothing here is rounded."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from clearing.rules.contract import plain
from core.rules.text import Text, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class Finding:
    """The working's result is the figure that was held against `threshold`."""

    name: Text
    threshold: Decimal | int
    met: bool
    working: Working


def price_move(prices: Sequence[Decimal], days: int, limit: Decimal, pct: Decimal, clause: str) -> Finding:
    """`prices` are settlement prices, newest first, back to the starting price. The move is the net one."""
    earlier = prices[min(days, len(prices) - 1)]
    move, threshold = plain(abs(prices[0] - earlier)), plain(limit * pct / 100)
    name = Text(
        _("The price moved by more than %(pct)s%% of the limit in %(days)s trading days"), pct=pct, days=days
    )
    inputs = [
        (_("Last settlement price"), plain(prices[0])),
        (_("Settlement price before those days"), plain(earlier)),
        (_("Price limit"), plain(limit)),
    ]
    formula = _("The difference between the two settlement prices, whichever way")
    return Finding(name, threshold, move > threshold, Working(formula, clause, move, inputs))


def volume(bought: int, sold: int, days: int, least_size: int, times: int, crossed: int = 0) -> Finding:
    """`crossed` changed hands between the maker's own accounts, and so is both bought and sold."""
    name = Text(
        _("The maker traded %(times)s times the least quote in %(days)s trading days"), times=times, days=days
    )
    traded = bought + sold - crossed
    inputs = [
        (_("Bought"), bought),
        (_("Sold"), sold),
        (_("Traded between its own accounts"), crossed),
        (_("Least quote"), least_size),
    ]
    working = Working(
        _("Contracts bought + contracts sold, each trade counted once"), "MM 3.3(3)", traded, inputs
    )
    return Finding(name, least_size * times, traded >= least_size * times, working)
