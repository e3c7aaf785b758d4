"""The staff's first page."""

from itertools import chain
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from clearing.session.next_day import daily_jobs
from core import calendar, clock, formats, stage
from core.admin.exchange.timetable import due_or_late
from core.models import Alert
from core.reading import reading
from core.roles import WORKING_STAFF, Role, has_role
from core.web import Button, Column, Table
from core.web.panels import needs_a_person, staff_panels, staff_tally
from kase_portal.golive.panels import set_up_context

NEXT_JOBS = 6
NEWEST_ALERTS = 20
_ALERTS = staff_tally.add(lambda request: Alert.objects.filter(cleared_at=None))


@reading()
def today_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    today = clock.today()
    needs = [need for need in chain.from_iterable(needs_a_person(request)) if need.count != 0]
    columns = [Column(_("Job"), "job.label"), Column(_("Next due"), lambda item: due_or_late(item.due_at))]
    panels = staff_panels.draw(request, request)
    return context | {
        "title": _("Today, %(day)s") % {"day": formats.day(today)},
        "intro": "" if calendar.is_working_day(today) else _("Today is not a working day."),
        "set_up": None if stage.is_live() else set_up_context(),
        "alerts": list(_ALERTS.rows(request)[:NEWEST_ALERTS]),
        "older_alerts": max(_ALERTS.count(request) - NEWEST_ALERTS, 0),
        "may_clear": has_role(request.user, *WORKING_STAFF),
        "needs": sorted(needs, key=lambda need: not need.urgent),
        "next_jobs": Table(
            columns, daily_jobs()[:NEXT_JOBS], _("What runs next"), more=reverse("admin:timetable")
        ),
        "headlines": [(panel, html) for panel, html in panels if panel.order <= 0],
        "panels": [(panel, html) for panel, html in panels if panel.order > 0],
        "buttons": [
            Button(_("Load a file"), reverse("admin:load_upload"), "upload_file", roles=[Role.CLEARING]),
            Button(
                _("Record a payment"),
                reverse("admin:clearing_payment_record"),
                "payments",
                roles=[Role.CLEARING],
            ),
        ],
    }
