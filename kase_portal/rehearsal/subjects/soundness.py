"""Facts about the exchange as a whole, which should hold whatever happens."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db import connection, transaction

from clearing.defaults import timing
from clearing.defaults.models import Default, GuaranteeCall, Waterfall
from clearing.market import days
from clearing.models import MarginCall
from core import calendar, clock
from core.reckoning import reckon
from core.verification import verify
from core.writes import Writes
from kase_portal.rehearsal.vocabulary import fact
from members.models import Invoice
from repo.models import Claim, Deal, Demand


def changed_by_reckoning() -> set[str]:
    """The tables that a reckoning would write to now. Its work is undone."""
    writes = Writes()
    with transaction.atomic(), connection.execute_wrapper(writes):
        reckon()
        transaction.set_rollback(True)
    return writes.tables


def standing_deadlines() -> Iterator[tuple[str, date]]:
    """The day of each deadline that is still to come."""
    for row, deadline in _deadlines():
        if deadline and deadline > clock.now():
            yield f"The deadline of {type(row).__name__} {row}", clock.day_of(deadline)
    for deal in Deal.objects.filter(state__in=Deal.LIVE, closing_date__gt=clock.today()):
        yield f"The closing of {deal}", deal.closing_date


def _deadlines() -> Iterator[tuple[object, datetime | None]]:
    yield from ((call, call.deadline) for call in MarginCall.objects.filter(state="open"))
    yield from ((call, call.deadline) for call in GuaranteeCall.objects.filter(state="open"))
    yield from ((case, timing.check_time(case)) for case in Default.objects.filter(state="insolvent"))
    yield from ((fall, fall.restore_deadline) for fall in Waterfall.objects.filter(state="drawn"))
    yield from ((invoice, invoice.deadline) for invoice in Invoice.objects.filter(state="unpaid"))
    yield from ((claim, claim.deadline) for claim in Claim.objects.filter(state="unpaid"))
    yield from ((demand, demand.due_at) for demand in Demand.objects.filter(state="due"))


@fact("exchange", "deadlines_on_days_off")
def deadlines_on_days_off(exchange: None) -> int:
    return sum(not calendar.is_working_day(day) for _what, day in standing_deadlines())


fact("exchange", "differences")(lambda exchange: sum(len(finding.differences) for finding in verify()))
fact("exchange", "reckoned")(lambda exchange: not changed_by_reckoning())
fact("exchange", "last_cleared")(lambda exchange: days.last_cleared_day())
