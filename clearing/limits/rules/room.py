"""The limit on opening positions (CR 9). Money is tenge, exact; positions are contracts, long positive."""

from dataclasses import dataclass
from decimal import Decimal

from clearing.rules.initial_margin import MarginModel, Positions
from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


@dataclass(frozen=True)
class Funds:
    margin: Decimal
    debt: Decimal
    reserved: Decimal

    @property
    def available(self) -> Decimal:
        return self.margin - self.debt - self.reserved

    def room_working(self, initial_margin: Decimal) -> Working[Tenge]:
        return Working(
            _("Margin balance − debt − accepted transfers − initial margin at the present rates"),
            "CR 9.1",
            Tenge(self.available - initial_margin),
            [
                (_("Margin balance"), Tenge(self.margin)),
                (_("Debt"), Tenge(self.debt)),
                (_("Transfers already accepted"), Tenge(self.reserved)),
                (_("Initial margin"), Tenge(initial_margin)),
            ],
        )


@dataclass(frozen=True)
class MarginTest:
    """Initial margin with the order and without it. Both count the standing orders on its side as filled."""

    required: Decimal
    without_order: Decimal
    available: Decimal

    @property
    def shortfall(self) -> Decimal:
        """What must be paid in for the order to pass. An order that adds no margin needs nothing."""
        return ZERO if self.required <= self.without_order else max(self.required - self.available, ZERO)


def margin_test(
    model: MarginModel, positions: Positions, funds: Funds, series: str, *, standing: int, order: int
) -> MarginTest:
    """CR 9.3, 9.4. `standing` and `order` are signed alike: positive to buy."""
    filled = positions.get(series, 0) + standing
    return MarginTest(
        model.initial_margin({**positions, series: filled + order}),
        model.initial_margin({**positions, series: filled}),
        funds.available,
    )
