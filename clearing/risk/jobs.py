from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.market import days
from clearing.market.live import live_series
from clearing.risk.rule_settings import STRESS_AT
from clearing.risk.stress_tests import run_stress_test
from core.timetable import Wait, daily


@daily("risk.stress_test", _("Stress test"), at=STRESS_AT, lane="risk", reads_only=True)
def stress_daily(day: date) -> None:
    """A day that a later session has overtaken is passed over: its positions are gone."""
    cleared = days.cleared_through()
    if cleared > day or not live_series(day):
        return
    if cleared < day:
        raise Wait("session_awaited", _("The session of %(day)s has not run yet."), day=day)
    run_stress_test(is_daily=True)
