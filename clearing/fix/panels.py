from django.db.models import OuterRef, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.fix import blocks, links
from clearing.fix.models import Link, Report
from clearing.market import days
from core import clock
from core.admin import admin_url
from core.web import Column, Table
from core.web.navigation import StaffGroup, staff_menu
from core.web.panels import Need, needs_a_person, staff_panels, staff_tally

_LINKS = "admin:fix_link_changelist"

staff_menu.add(_("FIX links"), _LINKS, StaffGroup.CLEARING, icon="cable", order=80)

_LAST_REPORT = Report.objects.filter(link=OuterRef("pk")).values("received_at")[:1]
_IN_USE = staff_tally.add(lambda request: links.in_use().annotate(last_report=Subquery(_LAST_REPORT)))


@staff_panels.add(order=15, wide=True)
def link_states(request: HttpRequest) -> Table | None:
    columns = [
        Column(_("FIX session"), "name", link=admin_url),
        Column(_("State"), blocks.state),
        Column(_("In this state since"), blocks.since, "moment"),
        Column(_("Last report"), "last_report", "moment"),
        Column(_("Cause"), blocks.cause),
    ]
    in_use = _IN_USE.found(request)
    return Table(columns, in_use, _("FIX links"), more=reverse(_LINKS)) if in_use else None


@needs_a_person.add
def links_down(request: HttpRequest) -> list[Need]:
    down = [link for link in _IN_USE.found(request) if link.real_state == Link.State.DOWN]
    if not down or clock.now() < days.opens_at(days.trading_day()):
        return []
    return [
        Need(_("FIX links are down, and the session will wait for them"), len(down), reverse(_LINKS), True)
    ]
