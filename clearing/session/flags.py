"""What staff should look at after a session."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing.models import SeriesResult
from clearing.rule_settings import IDLE_DAYS
from core import alerts
from core.rules.text import Text


def flags(day: date, result: SeriesResult) -> dict[str, Text | None]:
    """By alert key; None where all is well."""
    code = result.series.code
    values = {"series": code, "day": day}
    stale = Text(_("%(series)s had no price of its own on %(day)s, so the previous one stands."), **values)
    idle = Text(
        _("%(series)s has had no trade for %(count)s trading days. The Board may suspend it (CR 11.5)."),
        series=code,
        count=result.days_without_trades,
    )
    outside = Text(
        _("Trades in %(series)s priced outside the limits on %(day)s, and cleared: %(count)s."),
        count=result.trades_outside_limits,
        **values,
    )
    is_idle = result.days_without_trades >= IDLE_DAYS.on(day) and result.source != SeriesResult.Source.FINAL
    return {
        f"stale-price:{code}": stale if result.source == SeriesResult.Source.PREVIOUS else None,
        f"idle-series:{code}": idle if is_idle else None,
        f"outside-limits:{code}:{day}": outside if result.trades_outside_limits else None,
    }


def raise_flags(day: date, results: list[SeriesResult]) -> None:
    well = []
    for result in results:
        for key, message in flags(day, result).items():
            if message:
                alerts.raise_alert(key, message, f"/admin/clearing/session/{result.session_id}/change/")
            else:
                well.append(key)
    alerts.clear_alerts(well)
