from datetime import datetime

from django.db.models import Min
from django.utils.translation import gettext_lazy as _

from core.loads import services
from core.loads.models import Load
from core.timetable import whenever


def _first_lapse() -> datetime | None:
    return Load.objects.filter(state=Load.State.PREVIEWED).aggregate(first=Min("confirm_by"))["first"]


@whenever("loads.lapse", _("Unconfirmed files are discarded"), next_due=_first_lapse, lane="loads")
def lapse_previews(due_at: datetime) -> None:
    services.lapse_previews(due_at)
