from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing import exchange_details
from clearing.market import days
from core import clock, stage
from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, member_tally, needs_a_person
from kase_portal.golive import checklist, invitations

SETTING_UP = member_tally.add(lambda member: stage.setting_up())

staff_menu.add(
    _("The exchange's details"),
    "admin:exchange_details",
    StaffGroup.EXCHANGE,
    icon="account_balance",
    order=5,
)


def set_up_context() -> dict[str, Any]:
    """For the checklist that stands on the staff's first page until the portal is live."""
    return {
        "steps": checklist.steps(),
        "may_bring_in": days.last_session() is None,
        "uninvited": len(invitations.uninvited()),
    }


@needs_a_person.add
def missing_details(request: HttpRequest) -> list[Need]:
    if not stage.is_live() or exchange_details.are_set(clock.today()):
        return []
    words = _("The exchange's details are not all given.")
    return [Need(words, link=reverse("admin:exchange_details"), urgent=True)]
