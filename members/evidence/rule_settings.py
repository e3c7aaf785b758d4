from datetime import time

from django.utils.translation import gettext_lazy as _

from core.dated_settings import Setting

HASH_AT = Setting(
    "evidence.hash_at", _("Hour at which the day's hash goes to the auditors"), time(23, 30), assumed=True
)
