from datetime import time
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

OPENS = Setting("repo.opens", _("Repo trading opens"), time(10), "RR 7", assumed=True)
CLOSES = Setting("repo.closes", _("Repo trading closes"), time(16), "RR 7", assumed=True)
CUT_OFF = Setting(
    "repo.cut_off", _("Cut-off for readiness and confirmations"), time(16), "RR 21", assumed=True
)
DEMANDS_BY = Setting("repo.demands_by", _("Last moment for repo demands"), time(12, 30), "RA 12, 18, 20")
COMPENSATION_BY = Setting("repo.compensation_by", _("Compensation falls due"), time(17), "RA 24")

LONGEST_TERM = Setting(
    "repo.longest_term",
    _("Longest direct repo, in days"),
    365,
    "RR 10",
    assumed=True,
    minimum=1,
    maximum=3660,
)
AUTOMATIC_TERMS = Setting(
    "repo.automatic_terms", _("Terms of automatic repo, in days"), "1, 2, 3, 7, 14, 28", "RR 10", assumed=True
)
AUTOMATIC_YEAR = Setting(
    "repo.automatic_year",
    _("Days in the year for automatic repo"),
    365,
    "RR 13",
    assumed=True,
    minimum=360,
    maximum=366,
)
FEE_PCT = Setting(
    "repo.fee_pct",
    _("Each side's fee, % of the opening amount"),
    Decimal(0),
    "RR 5-1",
    assumed=True,
    maximum=100,
)
FAILED_OPENING_PCT = Setting(
    "repo.failed_opening_pct", _("Penalty for a failed opening, %"), Decimal("0.1"), "RR 27", maximum=100
)
SURCHARGE_PCT = Setting(
    "repo.surcharge_pct", _("Points by which fault moves the repo rate"), Decimal(5), "RA 9, 43", maximum=100
)
LATE_RETURN_PCT = Setting(
    "repo.late_return_pct",
    _("Daily penalty on compensation returned late, %"),
    Decimal("0.15"),
    "RA 46",
    maximum=100,
)
NO_VALUATION_DAYS = Setting(
    "repo.no_valuation_days",
    _("Days without a valuation that give a ground"),
    14,
    "RR 9-3, RA 33",
    maximum=366,
)
EARLY_CLOSING_DAYS = Setting(
    "repo.early_closing_days", _("Working days for an early closing"), 2, "RA 11", maximum=30
)
INCOME_DAYS = Setting("repo.income_days", _("Working days for passing on income"), 10, "RA 35", maximum=250)
PAYMENT_DAYS = Setting(
    "repo.payment_days",
    _("Working days for paying repo fees, penalties and fines"),
    5,
    assumed=True,
    maximum=250,
)
FINE_INDICES = Setting(
    "repo.fine_indices",
    _("Fine for having no commission agreement, in monthly calculation indices"),
    1000,
    "RR 31-1",
    minimum=1,
    maximum=10**6,
)
INDEX_VALUE = Setting(
    "repo.index_value",
    _("Monthly calculation index for repo fines, in tenge"),
    Decimal(3932),
    "RR 31-1",
    assumed=True,
    minimum=1,
    maximum=10**7,
)
STALE_PRICE_DAYS = Setting(
    "repo.stale_price_days", _("Working days after which a price is stale"), 3, assumed=True, maximum=250
)
FAR_RATE_POINTS = Setting(
    "repo.far_rate_points",
    _("Points from the market at which a repo rate gets a warning"),
    Decimal(3),
    assumed=True,
    maximum=1000,
)
FAR_PRICE_PCT = Setting(
    "repo.far_price_pct",
    _("Move from the last price or issuer's payment that gets a warning, %"),
    Decimal(25),
    assumed=True,
    maximum=1000,
)
