"""A member suspended for arrears is liquidated from the open (CR 22.7)."""

from datetime import datetime

from django.db.models import QuerySet

from clearing.defaults import insolvency, liquidation, timing
from clearing.defaults.models import Default
from core.compiled import compiled
from members.models import Member, Suspension
from members.suspensions.arrears import unlifted


@compiled
def _to_liquidate() -> QuerySet[Suspension]:
    return (
        unlifted()
        .filter(member__status__in=[Member.Status.ACTIVE, Member.Status.INSOLVENT])
        .order_by("member__code")
    )


def next_liquidation() -> datetime | None:
    return min(filter(None, map(timing.suspension_time, _to_liquidate())), default=None)


def liquidate_suspended(due_at: datetime) -> None:
    """From the open, with no test. Call it with the books locked."""
    times = [(item.member, timing.suspension_time(item)) for item in _to_liquidate()]
    members = [member for member, moment in times if moment and moment <= due_at]
    cases = [
        insolvency.insolvent_cases().filter(member=member).first()
        or liquidation.open_case(member, Default.Ground.SUSPENSION)
        for member in members
    ]
    liquidation.start([(case, None) for case in cases])
