from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

RULES_NOTICE = Setting(
    "notice.rules_working_days", _("Working days' notice of a change to the rules"), 10, "CR 2.2", maximum=250
)
FUNDS_NOTICE = Setting(
    "notice.funds_days", _("Days' notice of a change to the funds"), 10, "FR 4", maximum=365
)
CERTIFICATE_DAYS = Setting(
    "force_majeure.certificate_days",
    _("Days for the payment system's certificate of its failure"),
    7,
    "CR 29.3",
    maximum=365,
)
