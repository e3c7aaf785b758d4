from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, needs_a_person, staff_tally
from members.approvals import services

QUEUE = "admin:approvals_approval_changelist"

staff_menu.add(_("Approvals"), QUEUE, StaffGroup.TODAY, icon="how_to_reg", order=10)


_WAITING = staff_tally.add(lambda request: services.waiting_for(request.user))


@needs_a_person.add
def waiting(request: HttpRequest) -> list[Need]:
    count = _WAITING.count(request)
    return [Need(_("Changes that await your approval"), count, f"{reverse(QUEUE)}?state__exact=pending")]
