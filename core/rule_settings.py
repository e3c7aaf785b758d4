from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

MORNING = Setting("day.morning", _("Hour of the morning's work"), time(9), assumed=True)
END_OF_DAY = Setting("day.end", _("Hour at which deadlines given in days end"), time(18), assumed=True)
VERIFY_AT = Setting("verify.at", _("Hour of the nightly verification"), time(23), assumed=True)
VERIFY_DAYS = Setting(
    "verify.days",
    _("Working days of sessions that the nightly verification covers"),
    5,
    assumed=True,
    minimum=1,
    maximum=2500,
)
LATE_AFTER_MINUTES = Setting(
    "timetable.late_after_minutes",
    _("Minutes after which timetabled work is late"),
    15,
    assumed=True,
    minimum=1,
)
