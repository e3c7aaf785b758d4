from django.utils.translation import gettext_lazy as _

from clearing.transfers.paying import pay_accepted
from clearing.transfers.rule_settings import PAID_AT
from core.timetable import daily

daily("transfers.pay", _("Pay accepted transfers"), at=PAID_AT, lane="futures")(pay_accepted)
