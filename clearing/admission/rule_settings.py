from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

FIRST_MARGIN = Setting(
    "admission.first_margin",
    _("Usual first margin of a new member"),
    Decimal(100_000),
    "CR 5.1",
    assumed=True,
)
PUBLIC_APPLICATIONS = Setting(
    "admission.public_applications", _("Most applications a day through the public form"), 50, assumed=True
)
REFUND_DAYS = Setting(
    "admission.refund_days",
    _("Working days in which a leaving member's contribution is returned"),
    7,
    "FR 33",
    minimum=1,
    maximum=366,
)
