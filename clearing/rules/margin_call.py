"""When a member is called, and for how much (CR 14.4, 18.4)."""

from decimal import Decimal

from core.rules.money import ZERO
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


def shortfall(initial: Decimal, margin: Decimal, debt: Decimal) -> Decimal:
    return max(initial + debt - margin, ZERO)


def top_up(initial: Decimal, maintenance: Decimal, margin: Decimal, debt: Decimal) -> Decimal:
    """Tenge. Reaching the maintenance margin exactly is enough for a call."""
    return shortfall(initial, margin, debt) if margin - debt <= maintenance else ZERO


def shortfall_working(initial: Decimal, margin: Decimal, debt: Decimal) -> Working[Tenge]:
    return Working(
        _("Initial margin + debt − margin balance"),
        "CR 18.4",
        Tenge(shortfall(initial, margin, debt)),
        [
            (_("Initial margin"), Tenge(initial)),
            (_("Debt"), Tenge(debt)),
            (_("Margin balance"), Tenge(margin)),
        ],
    )


def top_up_working(initial: Decimal, maintenance: Decimal, margin: Decimal, debt: Decimal) -> Working[Tenge]:
    amount = top_up(initial, maintenance, margin, debt)
    if amount:
        formula = _(
            "Margin balance − debt is at or below the maintenance margin: initial margin + debt − balance"
        )
    else:
        formula = _(
            "No top-up: margin balance − debt is above the maintenance margin, or covers the initial margin"
        )
    inputs = [*shortfall_working(initial, margin, debt).inputs, (_("Maintenance margin"), Tenge(maintenance))]
    return Working(formula, "CR 14.4, 18.4", Tenge(amount), inputs)
