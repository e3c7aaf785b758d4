"""When a missed deadline is acted on. Force majeure moves it, and so does our own downtime (CR 29, 30)."""

from datetime import datetime, timedelta

from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Default, GuaranteeCall, Outage
from clearing.defaults.rule_settings import CHECK_AT, GRACE_MINUTES
from clearing.market import days
from clearing.models import MarginCall
from clearing.rule_settings import CALL_DUE
from core import alerts, calendar, clock, deadlines
from core.rule_settings import LATE_AFTER_MINUTES
from core.rules.text import Text
from members.models import Suspension


def note_downtime(due_at: datetime) -> bool:
    """Records an outage if work due at `due_at` is running late, and says whether it is."""
    now = clock.now()
    if now - due_at <= timedelta(minutes=LATE_AFTER_MINUTES.current()):
        return False
    Outage.objects.create(began_at=due_at, ended_at=now)
    message = _(
        "The futures timetable ran late. Nobody is declared insolvent or liquidated before %(resume)s. "
        "Load the bank's statements by then, and record force majeure if our systems failed (CR 29.1(3))."
    )
    alerts.raise_alert("defaults:downtime", Text(message, resume=_in_trading_hours(now + _grace())))
    return True


def after_downtime(moment: datetime) -> datetime:
    """A moment in or just after an outage is put off, so that members can act and payments be recorded."""
    grace = _grace()
    for outage in Outage.objects.filter(ended_at__gt=moment - grace):
        if outage.began_at <= moment < outage.ended_at + grace:
            moment = _in_trading_hours(outage.ended_at + grace)
    return moment


def margin_call_time(call: MarginCall) -> datetime | None:
    """When the call, if unmet, makes its member insolvent. None during force majeure."""
    deadline = call.deadline
    if deadline is None:
        return None
    return after_downtime(deadline if deadline == call.due_at else _in_trading_hours(deadline))


def guarantee_call_time(call: GuaranteeCall) -> datetime | None:
    if (deadline := call.deadline) is None:
        return None
    day = calendar.next_working_day(clock.day_of(deadline))
    due = deadlines.moved(clock.at(day, CALL_DUE.on(day)), deadline)
    return due and after_downtime(_in_trading_hours(due))


def suspension_time(suspension: Suspension) -> datetime:
    """When a suspended member's liquidation starts (CR 22.7)."""
    return after_downtime(days.opens_at(calendar.working_day_from(suspension.starts_on)))


def first_check(missed_at: datetime) -> datetime:
    """Noon; but a member whose deadline was moved still gets time in which to trade out."""
    day = clock.day_of(missed_at)
    check = clock.at(day, CHECK_AT.on(day))
    if missed_at > clock.at(day, CALL_DUE.on(day)) or missed_at >= check:
        return _with_time_to_liquidate(max(check, missed_at + _grace()))
    return check


def check_time(case: Default) -> datetime | None:
    """When an insolvent member is tested. None during force majeure."""
    moved = case.check_at and deadlines.moved(case.check_at, case.opened_at)
    if moved is None:
        return None
    moment = after_downtime(moved)
    while moment != case.check_at and (later := after_downtime(_with_time_to_liquidate(moment))) != moment:
        moment = later
    return moment


def _grace() -> timedelta:
    return timedelta(minutes=GRACE_MINUTES.current())


def _in_trading_hours(moment: datetime) -> datetime:
    day = calendar.working_day_from(clock.day_of(moment))
    if moment >= days.closes_at(day):
        day = calendar.next_working_day(day)
    return max(moment, days.opens_at(day))


def _with_time_to_liquidate(moment: datetime) -> datetime:
    """A check that would fall while the market is closed, or as it opens, waits for that day's noon."""
    trading = _in_trading_hours(moment)
    day = clock.day_of(trading)
    return moment if trading > days.opens_at(day) else max(trading, clock.at(day, CHECK_AT.on(day)))
