"""Variation margin (CR 13.2, 13.3)."""

from decimal import Decimal

from clearing.rules.contract import Contract
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


def variation_margin(
    contract: Contract, price: Decimal, previous_price: Decimal, opening: int, traded: int, cost: Decimal
) -> Decimal:
    """Tenge, exact. Quantities are long positive; `cost` is the sum of signed quantity x trade price.

    The session does this same sum in SQL, for all accounts at once.
    """
    return contract.worth((price - previous_price) * opening + price * traded - cost)


def variation_margin_working(
    contract: Contract, price: Decimal, previous_price: Decimal, opening: int, traded: int, cost: Decimal
) -> Working[Tenge]:
    return Working(
        _(
            "((settlement price − previous price) × opening position"
            " + settlement price × net quantity traded − net cost of trades) × point value"
        ),
        "CR 13.2",
        Tenge(variation_margin(contract, price, previous_price, opening, traded, cost)),
        [
            (_("Settlement price"), contract.to_tick(price)),
            (_("Previous price"), contract.to_tick(previous_price)),
            (_("Opening position"), opening),
            (_("Net quantity traded"), traded),
            (_("Net cost of trades (signed quantity × price)"), contract.to_tick(cost)),
            (_("Point value"), contract.point_value),
        ],
    )
