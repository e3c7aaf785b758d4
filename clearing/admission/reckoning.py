from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from clearing.admission.models import Departure
from core.due import moved_deadlines
from core.reckoning import Difference, Scope, subject
from core.rules.text import Text
from members.paperwork import signing


@subject(Scope.MONEY)
def refund_deadlines() -> Iterator[Difference]:
    return moved_deadlines(Departure.objects.filter(state=Departure.State.DECIDED), _tell)


def _tell(departure: Departure, news: Text) -> None:
    signing.tell(departure, Text(_("Your refunds are now due by %(due)s"), due=departure.deadline), news)
