from datetime import date, timedelta
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from clearing.limits.rules.shifts import Article8, Procedure, ShiftRule
from clearing.models import ContractTerms, ContractType
from core.dated_settings import Setting

THRESHOLD_2010 = Setting(
    "limits.2010.threshold_pct",
    _("2010 shifts: threshold, as a percentage of the way to the limit"),
    Decimal(95),
    "CR 8.2",
    maximum=100,
)
WAIT_2010 = Setting(
    "limits.2010.wait_minutes", _("2010 shifts: minutes of pressure"), 30, "CR 8.3", minimum=1, maximum=1440
)
SHARE_2010 = Setting(
    "limits.2010.share_pct",
    _("2010 shifts: least percentage of the type's open positions"),
    Decimal(50),
    "CR 8.3",
    maximum=100,
)
HALT_2010 = Setting("limits.2010.halt_minutes", _("2010 shifts: minutes of halt"), 15, "CR 8.4", maximum=1440)
COEFFICIENT_2010 = Setting(
    "limits.2010.coefficient", _("2010 shifts: coefficient"), Decimal("0.25"), "CR 8.5", maximum=1
)
DEBT_COEFFICIENT_2010 = Setting(
    "limits.2010.debt_coefficient",
    _("2010 shifts: coefficient while any member has debt"),
    Decimal("0.10"),
    "CR 8.5",
    maximum=1,
)
MOST_2010 = Setting("limits.2010.most", _("2010 shifts: most per series and day"), 2, "CR 8.6", maximum=10)

DISTANCE_2016 = Setting(
    "limits.2016.distance_pct",
    _("2016 shifts: distance from the limit, as a percentage of the price limit"),
    Decimal(10),
    "PL 3",
    maximum=100,
)
WAIT_2016 = Setting(
    "limits.2016.wait_minutes", _("2016 shifts: minutes of pressure"), 15, "PL 3", minimum=1, maximum=1440
)
COEFFICIENT_2016 = Setting(
    "limits.2016.coefficient", _("2016 shifts: coefficient"), Decimal("0.25"), "PL 9", maximum=1
)
MOST_2016 = Setting("limits.2016.most", _("2016 shifts: most per series and day"), 3, "PL 16", maximum=10)


def shift_rule(contract_type: ContractType, day: date) -> ShiftRule:
    """The rule that the type names for the day, with that day's figures."""
    if contract_type.terms_on(day).limit_rule == ContractTerms.LimitRule.ARTICLE_8:
        return Article8(
            wait=timedelta(minutes=WAIT_2010.on(day)),
            most=MOST_2010.on(day),
            threshold_pct=THRESHOLD_2010.on(day),
            share_pct=SHARE_2010.on(day),
            coefficient=COEFFICIENT_2010.on(day),
            debt_coefficient=DEBT_COEFFICIENT_2010.on(day),
            halt=timedelta(minutes=HALT_2010.on(day)),
        )
    return Procedure(
        wait=timedelta(minutes=WAIT_2016.on(day)),
        most=MOST_2016.on(day),
        distance_pct=DISTANCE_2016.on(day),
        coefficient=COEFFICIENT_2016.on(day),
    )
