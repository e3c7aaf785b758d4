from datetime import date

from django.utils.translation import gettext_lazy as _

from clearing import exchange_details, hooks
from clearing.documents import seals
from clearing.market import days
from clearing.models import Session
from clearing.money import (
    approvals,  # noqa: F401  (registers its kinds)
    repayment,
)
from clearing.tasks import prepare_session_files
from core import alerts, calendar
from core.files import letterhead
from core.queueing import enqueue
from core.reckoning import Scope, reckon
from members import hooks as member_hooks
from members.approvals.hooks import margin_added_by_hand, posted_by_hand
from members.models import Member
from members.seals.kinds import STANDING

member_hooks.market_opens.add(days.opens_at)
letterhead.given.add(exchange_details.as_letterhead)
STANDING[seals.KIND] = seals.standing


@posted_by_hand.add
def review_calls(members: list[Member]) -> None:
    reckon(Scope.MONEY, cause=_("The exchange has made a manual posting."))


@margin_added_by_hand.add
def repay_from_posting(member: Member) -> None:
    repayment.repay_now([member])


@hooks.trades_changed.add
def keep_trading_days(traded: set[date]) -> None:
    calendar.keep_working(traded)


@hooks.session_starting.add
def keep_cleared_day(day: date) -> None:
    calendar.keep_working([day])


@hooks.session_completed.add
def have_the_files_made(session: Session) -> None:
    enqueue(prepare_session_files, session.pk)


@hooks.session_completed.add
def stop_waiting(session: Session) -> None:
    """A request that waited may be overtaken by the timetable's own run, and is then never tried again."""
    alerts.clear_alert("timetable:clearing.requested_session")
