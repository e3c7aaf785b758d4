from datetime import time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

STRESS_AT = Setting("risk.stress_at", _("Hour of the daily stress test"), time(16, 30), assumed=True)
LARGEST_SHOCK_PCT = Setting(
    "risk.largest_shock_pct",
    _("Stress test: largest rise to search, %"),
    Decimal(200),
    assumed=True,
    minimum=1,
    maximum=1000,
)
CONFIDENCE_PCT = Setting(
    "risk.confidence_pct",
    _("Back-test: share of daily moves that the margin rate should cover, %"),
    Decimal(99),
    "CR 7.1",
    assumed=True,
    minimum=50,
    maximum=100,
)
FEWEST_MOVES = Setting(
    "risk.fewest_moves",
    _("Back-test: fewest daily moves from which a limit is proposed"),
    20,
    "CR 7.1",
    assumed=True,
    minimum=1,
)
