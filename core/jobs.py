from datetime import date

from django.utils.translation import gettext_lazy as _

from core import alerts, calendar
from core.reckoning import reckon
from core.rule_settings import MORNING, VERIFY_AT, VERIFY_DAYS
from core.rules.text import Text
from core.timetable import daily
from core.verification import verify

ALERT = "verification"


@daily("core.verify", _("Verification of the books"), at=VERIFY_AT, lane="verification", reads_only=True)
def verify_nightly(day: date) -> None:
    findings = verify(calendar.add_working_days(day, 1 - VERIFY_DAYS.on(day)))
    differences = [difference for finding in findings for difference in finding.differences]
    if not differences:
        alerts.clear_alert(ALERT)
        return
    message = _(
        "Verification found differences (%(count)s); “kase-portal verify” lists them. The first: %(first)s"
    )
    alerts.raise_alert(ALERT, Text(message, count=len(differences), first=differences[0]))


@daily("core.reckoning", _("Reckoning of whatever is left unbooked"), at=MORNING, lane="reckoning")
def reckon_daily(day: date) -> None:
    reckon()
