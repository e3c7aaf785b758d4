from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.makers import states
from clearing.makers.models import Appointment
from clearing.makers.pages import blocks
from core.web import Block
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Need, member_tally, needs_a_person, public_panels, staff_tally

_APPOINTMENTS = member_tally.add(lambda member: Appointment.objects.filter(member=member))


def _has_been_a_maker(user: Any) -> bool:
    return bool(user.member_id) and bool(_APPOINTMENTS.count(user.member))


member_menu.add(
    _("Market making"),
    "makers:overview",
    MemberGroup.MARKET,
    icon="swap_vert",
    order=20,
    visible=_has_been_a_maker,
)
member_menu.add(_("Market states"), "makers:states", MemberGroup.MARKET, icon="waves", order=21)
member_menu.add(_("Futures fees"), "makers:fees", MemberGroup.MONEY, icon="percent", order=45)

for _order, (_label, _name, _icon) in enumerate(
    [
        (_("Market makers"), "appointment", "swap_vert"),
        (_("Market makers' reports"), "dailyreport", "timer"),
        (_("Applications for a volatile market"), "volatilityapplication", "gavel"),
        (_("Market states"), "marketstate", "waves"),
    ],
    70,
):
    staff_menu.add(_label, f"admin:makers_{_name}_changelist", StaffGroup.MARKET, icon=_icon, order=_order)
staff_menu.add(_("Futures fees"), "admin:makers_fees", StaffGroup.MONEY, icon="percent", order=60)


_APPLICATIONS = staff_tally.add(lambda request: states.open_applications())


@needs_a_person.add
def applications(request: HttpRequest) -> list[Need]:
    url = reverse("admin:makers_volatilityapplication_changelist", query={"state__exact": "submitted"})
    return [Need(_("Applications for a volatile market"), _APPLICATIONS.count(request), url)]


@public_panels.add(order=30)
def market_states(request: HttpRequest) -> Block | None:
    table = blocks.states_now(more=reverse("makers:states"))
    return table if table.rows else None
