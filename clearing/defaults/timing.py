"""When a missed deadline is acted on. Force majeure moves it, and so does our own downtime (CR 29, 30)."""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta

from django.utils.translation import gettext_lazy as _

from clearing.defaults.models import Default, GuaranteeCall, Outage
from clearing.defaults.rule_settings import CHECK_AT, GRACE_MINUTES
from clearing.market import days
from clearing.models import MarginCall
from clearing.rule_settings import CALL_DUE
from core import alerts, calendar, clock, deadlines
from core.reckoning import Scope, reckon
from core.rule_settings import LATE_AFTER_MINUTES
from core.rules.text import Text
from core.snapshot import forget, remembered
from members.models import Suspension


def note_downtime(due_at: datetime) -> bool:
    """Records an outage if work due at `due_at` is running late, and says whether it is."""
    now = clock.now()
    if now - due_at <= timedelta(minutes=LATE_AFTER_MINUTES.current()):
        return False
    Outage.objects.create(began_at=due_at, ended_at=now)
    forget()
    message = _(
        "The futures timetable ran late. Nobody is declared insolvent or liquidated before %(resume)s. "
        "Load the bank's statements by then, and record force majeure if our systems failed (CR 29.1(3))."
    )
    alerts.raise_alert("defaults:downtime", Text(message, resume=_in_trading_hours(now + _grace())))
    reckon(Scope.MONEY, cause=_("The exchange's systems were down."))
    return True


def after_downtime(moment: datetime) -> datetime:
    """A moment in or just after an outage is put off, so that members can act and payments be recorded."""
    grace = _grace()
    for began_at, ended_at in _outages():
        if began_at <= moment < ended_at + grace:
            moment = _in_trading_hours(ended_at + grace)
    return moment


def margin_call_time(call: MarginCall) -> datetime | None:
    """When the call, if unmet, makes its member insolvent. None during force majeure."""
    deadline = call.deadline
    if deadline is None:
        return None
    moment = max(deadline, call.reopened_at or deadline)
    return _when_we_may_act(moment if moment == call.due_at else _in_trading_hours(moment), call.parties)


def guarantee_call_time(call: GuaranteeCall) -> datetime | None:
    if (deadline := call.deadline) is None:
        return None
    day = calendar.next_working_day(clock.day_of(deadline))
    due = deadlines.moved(clock.at(day, CALL_DUE.on(day)), deadline, call.parties)
    return due and _when_we_may_act(_in_trading_hours(max(due, call.reopened_at or due)), call.parties)


def call_times(case: Default) -> list[tuple[MarginCall | GuaranteeCall, datetime | None]]:
    """The calls that made the member insolvent, each with its moment as the facts now give it."""
    found: list[tuple[MarginCall | GuaranteeCall, datetime | None]] = []
    if case.margin_call:
        found.append((case.margin_call, margin_call_time(case.margin_call)))
    if case.guarantee_call:
        found.append((case.guarantee_call, guarantee_call_time(case.guarantee_call)))
    return found


def suspension_time(suspension: Suspension) -> datetime | None:
    """When a suspended member's liquidation starts (CR 22.7). After force majeure it has time to pay."""
    opens, parties = days.opens_at(calendar.working_day_from(suspension.starts_on)), [suspension.member_id]
    free = deadlines.after_force_majeure(opens, parties)
    return free and _when_we_may_act(opens if free == opens else _in_trading_hours(free + _grace()), parties)


def _when_we_may_act(
    moment: datetime, parties: Iterable[int], settle: Callable[[datetime], datetime] | None = None
) -> datetime | None:
    """Nobody is made insolvent or liquidated in force majeure, or just after our own downtime."""
    while (later := deadlines.after_force_majeure(after_downtime(moment), parties)) != moment:
        if later is None:
            return None
        moment = (settle or _in_trading_hours)(later)
    return moment


def first_check(missed_at: datetime) -> datetime:
    """Noon; but a member whose deadline was moved still gets time in which to trade out."""
    day = clock.day_of(missed_at)
    check = clock.at(day, CHECK_AT.on(day))
    if missed_at > clock.at(day, CALL_DUE.on(day)) or missed_at >= check:
        return _with_time_to_liquidate(max(check, missed_at + _grace()))
    return check


def check_time(case: Default) -> datetime | None:
    """When an insolvent member is tested. None during force majeure."""
    if not (case.check_at and case.missed_at):
        return None
    parties, check, since = [case.member_id], case.check_at, case.opened_at
    moments = [moment for _call, moment in call_times(case)]
    if moments and not any(moments):
        return None
    missed_at = min(filter(None, moments), default=case.missed_at)
    if missed_at > case.missed_at:
        check, since = max(check, first_check(missed_at)), max(since, missed_at)
    if (moved := deadlines.moved(check, since, parties)) is None:
        return None
    if moved != case.check_at or not calendar.is_working_day(clock.day_of(moved)):
        moved = _with_time_to_liquidate(moved)
    return _when_we_may_act(moved, parties, _with_time_to_liquidate)


@remembered
def _outages() -> list[tuple[datetime, datetime]]:
    return list(Outage.objects.values_list("began_at", "ended_at"))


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
