"""The working-day calendar."""

from calendar import Calendar
from datetime import date, timedelta
from typing import Any

from django.http import Http404
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.admin import StaffPage, staff_page
from core.models import DayOverride
from core.roles import Role
from core.web import Button

CALENDAR_YEARS = range(1992, 2100)


@staff_page("calendar/", "calendar")
class CalendarPage(StaffPage):
    template_name = "admin/calendar.html"
    title = _("Working days")
    intro = _("Kazakhstan's calendar, with the staff's overrides. Future dates of Kurban Ait are estimates.")
    buttons = [
        Button(
            _("Override a day"),
            reverse_lazy("admin:core_dayoverride_add"),
            "add",
            True,
            roles=[Role.CLEARING],
        )
    ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        month = self._month()
        weeks = Calendar().monthdatescalendar(month.year, month.month)
        overrides = DayOverride.objects.filter(day__range=(weeks[0][0], weeks[-1][-1]))
        by_day = {override.day: override for override in overrides}
        return super().get_context_data(
            month=month,
            today=clock.today(),
            earlier=month - timedelta(days=1),
            later=month + timedelta(days=31),
            weeks=[[(day, calendar.is_working_day(day), by_day.get(day)) for day in week] for week in weeks],
            **kwargs,
        )

    def _month(self) -> date:
        try:
            month = date.fromisoformat(f"{self.request.GET.get('month') or f'{clock.today():%Y-%m}'}-01")
        except ValueError:
            raise Http404 from None
        if month.year not in CALENDAR_YEARS:
            raise Http404
        return month
