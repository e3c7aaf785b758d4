from datetime import time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

CHECK_AT = Setting("default.check", _("Insolvent members are checked"), time(12), "CR 22.3")
REMIND_AT = Setting(
    "default.reminder", _("Insolvent members are reminded of the check"), time(11, 15), assumed=True
)
GRACE_MINUTES = Setting(
    "default.grace_minutes",
    _("Least minutes before a check that follows our downtime or a moved deadline"),
    120,
    assumed=True,
    minimum=1,
    maximum=1440,
)
REPRICE_MINUTES = Setting(
    "default.reprice_minutes",
    _("Minutes after which a liquidation order may be split and repriced"),
    60,
    "CR 22.4",
    maximum=1440,
)
RESERVE_CAP_PCT = Setting(
    "default.reserve_cap_pct",
    _("Most of the reserve fund that one day's defaults may use, %"),
    Decimal(25),
    "FR 24",
    maximum=100,
)
RESTORE_DAYS = Setting(
    "default.restore_days",
    _("Working days for a defaulter to restore the members' contributions"),
    3,
    "FR 28",
    minimum=1,
    maximum=250,
)
REFILL_DAYS = Setting(
    "default.refill_days", _("Working days to meet a guarantee call"), 3, "FR 29", minimum=1, maximum=250
)
PENALTY_PCT = Setting(
    "default.penalty_pct", _("Penalty for each day of delay, %"), Decimal("0.1"), "CR 27.1", maximum=100
)
PENALTY_DAYS = Setting(
    "default.penalty_days", _("Working days to pay a penalty"), 3, "CR 27.2", minimum=1, maximum=250
)
RESERVE_FEE_PCT = Setting(
    "reserve.fee_pct",
    _("Part of the futures fees that goes to the reserve fund, %"),
    Decimal(15),
    "FR 8",
    maximum=100,
)
RESERVE_FEE_DAY = Setting(
    "reserve.fee_day",
    _("Working day of the month on which fees go to the reserve fund"),
    15,
    "FR 8",
    minimum=1,
    maximum=15,
)
