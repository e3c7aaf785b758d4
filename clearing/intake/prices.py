"""Theoretical and final prices (CR 11.4, 11.6)."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from clearing.intake import checks, senders
from clearing.market import days
from clearing.models import SuppliedPrice
from core import audit, calendar, clock
from core.queueing import enqueue
from core.refusals import Refusal
from core.rules.text import Text
from core.tasks import run_timetable


def supply_price(day: date, series: str, kind: str, price: Decimal) -> SuppliedPrice:
    """Until the day is cleared, a later price replaces an earlier one."""
    return offer_price(day, series, kind, price)[0]


@transaction.atomic
def offer_price(day: date, series: str, kind: str, price: Decimal) -> tuple[SuppliedPrice, bool]:
    """As `supply_price`, and says whether anything changed."""
    last_cleared, listed = days.lock_for_intake(), checks.find_series(series)
    checks.check_magnitude(price)
    price = listed.contract.to_tick(price)
    if known := SuppliedPrice.objects.filter(day=day, series=listed, kind=kind, price=price).first():
        return known, False
    checks.check_day(day, last_cleared)
    checks.check_listed(listed, day)
    if kind == SuppliedPrice.Kind.FINAL and day < listed.execution_date:
        message = _("%(series)s has a final price on its execution day alone, %(day)s.")
        executes = calendar.working_day_from(listed.execution_date)
        raise Refusal("not_execution_day", message, "CR 11.6", series=listed.code, day=executes)
    submission = senders.record(day, kind, subject=listed.code, price=price)
    latest = {"price": price, "supplied_at": clock.now(), "submission": submission}
    supplied, _created = SuppliedPrice.objects.update_or_create(
        day=day, series=listed, kind=kind, defaults=latest
    )
    summary = Text(_("%(kind)s: %(price)s"), kind=SuppliedPrice.Kind(kind).label, price=price)
    audit.record("supply_price", supplied, summary)
    # A session may be waiting for it.
    enqueue(run_timetable)
    return supplied, True
