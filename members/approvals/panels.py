from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, needs_a_person
from members.approvals import services

QUEUE = "admin:approvals_approval_changelist"

staff_menu.add(_("Approvals"), QUEUE, StaffGroup.TODAY, icon="how_to_reg", order=10)


@needs_a_person.add
def waiting(request: HttpRequest) -> list[Need]:
    count = services.waiting_for(request.user).count()
    return [Need(_("Changes that await your approval"), count, f"{reverse(QUEUE)}?state__exact=pending")]
