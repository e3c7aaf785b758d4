from clearing import hooks
from clearing.market import days
from clearing.models import Session
from clearing.money import margin_calls
from clearing.tasks import prepare_session_files
from core import alerts
from core.queueing import enqueue
from members import hooks as member_hooks
from members.approvals.hooks import posted_by_hand
from members.models import Member

member_hooks.market_opens.add(days.opens_at)


@posted_by_hand.add
def review_calls(members: list[Member]) -> None:
    if members:
        margin_calls.review()


@hooks.session_completed.add
def have_the_files_made(session: Session) -> None:
    enqueue(prepare_session_files, session.pk)


@hooks.session_completed.add
def stop_waiting(session: Session) -> None:
    """A request that waited may be overtaken by the timetable's own run, and is then never tried again."""
    alerts.clear_alert("timetable:clearing.requested_session")
