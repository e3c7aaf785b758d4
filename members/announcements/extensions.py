from typing import Any

from django.db.models import QuerySet

from core import deadlines
from members.announcements.models import ForceMajeureNotice
from members.announcements.own_force_majeure import services  # noqa: F401  (registers its kind of approval)


@deadlines.own_force_majeure.add
def accepted_notices() -> QuerySet[ForceMajeureNotice, Any]:
    accepted = ForceMajeureNotice.objects.filter(state=ForceMajeureNotice.State.ACCEPTED).order_by()
    return accepted.values_list("began_at", "ended_at", "end_recorded_at", "member_id")
