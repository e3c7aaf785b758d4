from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

PAID_AT = Setting("transfers.paid_at", _("Accepted transfers are paid"), time(9), "CR 5.11", assumed=True)
PAID_BY = Setting("transfers.paid_by", _("Accepted transfers must be paid by"), time(10), "CR 20.3")
CREDIT_DAYS_BACK = Setting(
    "transfers.credit_days_back",
    _("Most days since the currency trades that a credit order names"),
    366,
    assumed=True,
    maximum=3660,
)
