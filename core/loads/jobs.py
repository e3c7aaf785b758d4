from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core.compiled import compiled
from core.loads import services
from core.loads.models import Load
from core.timetable import whenever


@compiled
def _lapses() -> QuerySet[Load, datetime | None]:
    previewed = Load.objects.filter(state=Load.State.PREVIEWED)
    return previewed.order_by("confirm_by").values_list("confirm_by", flat=True)[:1]


@whenever("loads.lapse", _("Unconfirmed files are discarded"), next_due=_lapses.first, lane="loads")
def lapse_previews(due_at: datetime) -> None:
    services.lapse_previews(due_at)
