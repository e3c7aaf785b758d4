from django.utils.translation import gettext_lazy as _

from core.timetable import whenever
from kase_portal.drills import services

whenever("drills.retry", _("Retry of an interrupted drill"), next_due=services.next_retry, lane="drills")(
    services.retry_lost
)
