"""Penalties: a member's for paying late (CR 27.1), and the cap on the exchange's own (CR 28)."""

from datetime import timedelta
from decimal import Decimal

from core.rules.money import ZERO, percent_of
from core.rules.text import Tenge, Working
from core.rules.text import gettext_noop as _


def days_begun(delay: timedelta) -> int:
    """Each 24 hours after the deadline, or part of them, is a day."""
    return max(-(-delay // timedelta(days=1)), 0)


def late_penalty(amount: Decimal, days: int, percent: Decimal) -> Working:
    """Tenge, rounded once, half away from zero."""
    return Working(
        _("Late amount × daily rate × days begun after the deadline"),
        "CR 27.1",
        Tenge(percent_of(amount * days, percent)),
        [(_("Late amount"), Tenge(amount)), (_("Daily rate, %"), percent), (_("Days"), days)],
    )


def capped_penalty(claimed: Decimal, fees: Decimal, paid: Decimal) -> Working:
    return Working(
        _("The smaller of the penalty claimed and the series' fees from the breach to the payment"),
        "CR 28",
        Tenge(max(min(claimed, fees - paid), ZERO)),
        [
            (_("Penalty claimed"), Tenge(claimed)),
            (_("Fees received for the series"), Tenge(fees)),
            (_("Less penalties already paid for this breach"), Tenge(paid)),
        ],
    )
