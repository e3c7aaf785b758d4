from clearing import hooks, margin_calls
from clearing.models import Session
from clearing.tasks import prepare_session_files
from core.queueing import enqueue
from members.approvals.hooks import posted_by_hand
from members.models import Member


@posted_by_hand.add
def review_calls(members: list[Member]) -> None:
    if members:
        margin_calls.review()


@hooks.session_completed.add
def have_the_files_made(session: Session) -> None:
    enqueue(prepare_session_files, session.pk)
