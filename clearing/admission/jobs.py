from django.utils.translation import gettext_lazy as _

from clearing.admission.refunds import review_all
from clearing.transfers.rule_settings import PAID_AT
from core.timetable import daily

daily("admission.refunds", _("Follow up refunds"), at=PAID_AT, lane="futures")(review_all)
