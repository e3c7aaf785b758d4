from datetime import time

from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from core.dated_settings import Detail, Setting

PAID_AT = Setting("transfers.paid_at", _("Accepted transfers are paid"), time(9), "CR 5.11", assumed=True)
PAID_BY = Setting("transfers.paid_by", _("Accepted transfers must be paid by"), time(10), "CR 20.3")
PURPOSE_CODE = Detail(
    "transfers.purpose_code",
    _("Payment purpose code (KNP) of payouts"),
    check=RegexValidator(r"^[0-9]{3}$", _("A payment purpose code has three digits.")),
    is_identifier=True,
)
CREDIT_DAYS_BACK = Setting(
    "transfers.credit_days_back",
    _("Most days since the currency trades that a credit order names"),
    366,
    assumed=True,
    maximum=3660,
)
