"""The noon test, the price of a liquidation order, and the forced transfer (CR 22)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.rules.money import ZERO, split_units
from core.rules.text import Input, Tenge, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class NoonTest:
    """CR 22.3(2), in tenge. `result_today` is the net result of today's trades at the last prices."""

    margin: Decimal
    result_today: Decimal
    initial_margin: Decimal
    debt: Decimal
    overdue_contribution: Decimal

    @property
    def loss(self) -> Decimal:
        return max(-self.result_today, ZERO)

    @property
    def passed(self) -> bool:
        return not (self.debt or self.overdue_contribution) and self.margin - self.loss >= self.initial_margin

    @property
    def lacking(self) -> Decimal:
        """What the member must pay in to pass with the positions that it holds. Any payment applies
        the margin to the debt, so a tiyn is enough where the margin covers everything.
        """
        needed = self.initial_margin + self.loss + self.debt - self.margin
        return max(needed, min(self.debt, Decimal("0.01")), ZERO) + self.overdue_contribution

    @property
    def working(self) -> Working[Tenge]:
        return Working(
            _("Initial margin + net loss on today's trades + debt − margin, and any overdue contribution"),
            "CR 22.3",
            Tenge(self.lacking),
            [
                (_("Initial margin on the positions now held"), Tenge(self.initial_margin)),
                (_("Net loss on today's trades"), Tenge(self.loss)),
                (_("Debt"), Tenge(self.debt)),
                (_("Margin balance"), Tenge(self.margin)),
                (_("Overdue contribution"), Tenge(self.overdue_contribution)),
            ],
        )


def order_price(
    buying: bool,
    quantity: int,
    book: Iterable[tuple[Decimal, int]],
    last_price: Decimal,
    lower: Decimal,
    upper: Decimal,
) -> Working:
    """CR 22.4(2), (3). `book` holds the opposite orders' prices and quantities.

    A book too thin to fill the order gives its farthest price, which takes all that there is.
    """
    formula, price, depth = _("No opposite orders: the last price, held within the limits"), last_price, 0
    for price, size in sorted(book, reverse=not buying):  # noqa: B007
        depth += size
        if depth >= quantity:
            formula = _("The price that fills the order whole against the book, held within the limits")
            break
        formula = _("The book can't fill the order whole: its farthest price, held within the limits")
    inputs: list[Input] = [
        (_("Quantity"), quantity),
        (_("Opposite orders up to that price"), depth),
        (_("Price before the limits"), price),
        (_("Lower limit"), lower),
        (_("Upper limit"), upper),
    ]
    return Working(formula, "CR 22.4", min(max(price, lower), upper), inputs)


def forced_transfer(net: int, others: Mapping[str, int]) -> dict[str, Working]:
    """Who takes over the liquidating members' `net` position in a series (CR 22.3(3), 22.5).

    `others` are the other members' net positions. Each result is in whole contracts, long positive.
    """
    opposite = {member: abs(position) for member, position in others.items() if position * net < 0}
    return {
        member: Working(
            _("The position in liquidation, split pro rata to the net positions on the opposite side"),
            "CR 22.3, 22.5",
            share if net > 0 else -share,
            [
                (_("Position in liquidation"), net),
                (_("Net position before the transfer"), others[member]),
                (_("All opposite positions"), sum(opposite.values())),
            ],
        )
        for member, share in split_units(abs(net), opposite).items()
        if share
    }
