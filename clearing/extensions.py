from clearing import margin_calls
from members.approvals.hooks import posted_by_hand
from members.models import Member


@posted_by_hand.add
def review_calls(members: list[Member]) -> None:
    if members:
        margin_calls.review()
