from django.utils.translation import gettext_lazy as _

from core.timetable import daily
from members.evidence import chain
from members.evidence.rule_settings import HASH_AT

daily("evidence.hash", _("The day's hash for the auditors"), at=HASH_AT, lane="evidence")(chain.close_day)
