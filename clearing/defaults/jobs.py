"""A default moves on by the timetable. A check that finds itself late puts itself off: see `timing`."""

from collections.abc import Callable
from datetime import date, datetime

from django.utils.translation import gettext_lazy as _

from clearing.defaults import (
    closing_out,
    contribution_changes,
    endings,
    guarantee_calls,
    insolvency,
    penalties,
    reminders,
    reserve,
    suspended,
    timing,
    waterfalls,
)
from clearing.defaults.rule_settings import REMIND_AT
from clearing.jobs import LANE
from clearing.rule_settings import TRADING_CLOSES
from core import calendar, clock
from core.rule_settings import MORNING
from core.rules.text import Words
from core.timetable import daily, whenever
from members import ledger


@daily("defaults.morning", _("Reinstatements, waterfalls and guarantee calls"), at=MORNING, lane=LANE)
def morning(day: date) -> None:
    ledger.lock_books()
    _note_if_late(clock.at(day, MORNING.on(day)))
    endings.reinstate_due(day)
    waterfalls.run_due(day)
    contribution_changes.release_excess(day)
    guarantee_calls.send_due(day)
    reminders.remind_of_calls(day)
    if calendar.previous_working_day(day).month != day.month:
        penalties.invoice_all_running()


@daily("defaults.reserve", _("Contributions to the reserve fund"), at=MORNING, lane="reserve")
def grow_reserve(day: date) -> None:
    ledger.lock_books()
    reserve.pay_due(day)


@daily("defaults.reminder", _("Reminders to insolvent members"), at=REMIND_AT, lane=LANE)
def remind(day: date) -> None:
    _note_if_late(clock.at(day, REMIND_AT.on(day)))
    reminders.remind_of_test(day)


@daily("defaults.close", _("Defaults on a day with no session"), at=TRADING_CLOSES, lane=LANE)
def close(day: date) -> None:
    ledger.lock_books()
    closing_out.close_without_session(day)


@whenever(
    "defaults.mistakes", _("Undoing of mistaken insolvencies"), next_due=insolvency.next_undoing, lane=LANE
)
def undo_mistakes(due_at: datetime) -> None:
    ledger.lock_books()
    insolvency.undo_mistaken(due_at)


def _note_if_late(due_at: datetime) -> None:
    if insolvency.deadlines_at_stake() or suspended.next_liquidation():
        timing.note_downtime(due_at)


def _check(
    name: str,
    label: Words,
    next_due: Callable[[], datetime | None],
    work: Callable[[datetime], None],
) -> None:
    @whenever(name, label, next_due=next_due, lane=LANE)
    def run(due_at: datetime) -> None:
        ledger.lock_books()
        if not timing.note_downtime(due_at):
            work(due_at)


_check(
    "defaults.suspensions",
    _("Liquidation of suspended members"),
    suspended.next_liquidation,
    suspended.liquidate_suspended,
)
_check("defaults.calls", _("Check of unmet calls"), insolvency.next_call_check, insolvency.check_calls)
_check(
    "defaults.test",
    _("Check of insolvent members"),
    insolvency.next_test,
    insolvency.check_insolvent,
)
