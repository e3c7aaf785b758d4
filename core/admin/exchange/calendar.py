"""The working-day calendar and its overrides."""

from calendar import Calendar
from datetime import date, timedelta
from typing import Any

from django.contrib import admin
from django.http import Http404, HttpRequest
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import calendar, calendar_changes, clock
from core.admin import ModelAdmin, StaffPage, staff_page
from core.models import DayOverride
from core.roles import Role
from core.web import Button

CALENDAR_YEARS = range(1992, 2100)


@admin.register(DayOverride)
class DayOverrideAdmin(ModelAdmin):
    write_roles = [Role.CLEARING]
    allow_delete = True
    list_display = ["day", "is_working", "reason"]
    list_filter = ["is_working"]
    search_fields = ["reason"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and not (obj and calendar_changes.is_settled(obj.day))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: DayOverride, form: Any, change: bool) -> None:
        for before in DayOverride.objects.filter(pk=obj.pk).exclude(day=obj.day):
            calendar_changes.remove(before)
        obj.pk = calendar_changes.override(obj.day, obj.is_working, obj.reason).pk

    def delete_model(self, request: HttpRequest, obj: DayOverride) -> None:
        calendar_changes.remove(obj)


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
