"""The repo day. One lane keeps it in order, whatever the futures market is waiting for."""

from datetime import date, datetime

from django.utils.translation import gettext_lazy as _

from core.reckoning import Scope, reckon
from core.rule_settings import END_OF_DAY, MORNING
from core.timetable import daily, whenever
from repo.locking import lock_market
from repo.market import corporate_actions
from repo.rule_settings import CLOSES, CUT_OFF
from repo.running import amendments, compensation, revaluation
from repo.settlement import claims, closing, instructions, opening
from repo.trading import auction, offers

LANE = "repo"


@daily("repo.morning", _("Repo: revaluation and reminders"), at=MORNING, lane=LANE)
def start_day(day: date) -> None:
    lock_market()
    corporate_actions.apply_due()
    closing.start_day(day)
    revaluation.revalue_open_deals()
    claims.remind_overdue()


@daily("repo.trading_closes", _("Repo: orders and offers lapse"), at=CLOSES, lane=LANE)
def close_trading(day: date) -> None:
    lock_market()
    auction.lapse_day(day)
    offers.lapse_day(day)


@daily("repo.cut_off", _("Repo: cut-off for readiness and confirmations"), at=CUT_OFF, lane=LANE)
def cut_off(day: date) -> None:
    reckon(Scope.REPO)
    opening.fail_unconfirmed(day)
    closing.fail_unready(day)
    amendments.lapse_outdated(day)


@whenever("repo.compensation", _("Compensation falls due"), next_due=compensation.next_deadline, lane=LANE)
def watch_compensation(due_at: datetime) -> None:
    lock_market()
    compensation.mark_missed(due_at)


@daily("repo.day_ends", _("Repo: legs with no report go to staff"), at=END_OF_DAY, lane=LANE)
def end_day(day: date) -> None:
    lock_market()
    instructions.escalate_unreported(day)
