"""The timetable, its past runs, and alerts."""

from datetime import datetime
from typing import Any

from django.contrib import admin
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock, formats, timetable
from core.admin import ReadOnlyAdmin, StaffPage, column, service_action, staff_page
from core.models import Alert, JobRun
from core.roles import WORKING_STAFF
from core.web import Badge, Column, ListPage


def due_or_late(due_at: datetime | None) -> Any:
    return Badge(formats.moment(due_at), "warn") if due_at and due_at < clock.now() else due_at


@staff_page("timetable/", "timetable")
class TimetablePage(StaffPage, ListPage):
    title = _("Timetable")
    intro = _("Jobs of one lane run in order: one that waits holds back those behind it.")
    search = ["job"]
    columns = [
        Column(_("Job"), "job.label"),
        Column(_("Next due"), lambda row: due_or_late(row["due_at"])),
        Column(_("When"), lambda row: _("Each working day") if row["job"].hour else _("At a deadline")),
        Column(_("Last daily run"), "last_run", "moment"),
        Column(_("Lane"), "job.lane"),
    ]

    def get_queryset(self) -> list[dict[str, Any]]:
        due = {item.job.name: item.due_at for item in timetable.pending()}
        last_runs = dict(JobRun.objects.values_list("job").annotate(Max("finished_at")))
        return [
            {"job": timetable.JOBS[name], "due_at": due.get(name), "last_run": last_runs.get(name)}
            for name in dict.fromkeys([*due, *timetable.JOBS])
        ]


@admin.register(JobRun)
class JobRunAdmin(ReadOnlyAdmin):
    list_display = ["day", "label", "due_at", "finished_at"]
    list_filter = ["job", "day"]
    search_fields = ["job"]
    ordering = ["-pk"]
    label = column(_("Job"), lambda run: getattr(timetable.JOBS.get(run.job), "label", run.job), order="job")


@admin.register(Alert)
class AlertAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["raised_at", "words", "standing", "cleared_at"]
    list_filter = [("cleared_at", admin.EmptyFieldListFilter)]
    search_fields = ["key"]
    fields = ["words", "key", "raised_at", "emailed_at", "cleared_at"]
    readonly_fields = ["words"]
    words = column(_("Message"), "message", link=lambda alert: alert.link)
    standing = column(
        _("State"),
        lambda alert: Badge(_("Dealt with")) if alert.cleared_at else Badge(_("Needs a person"), "bad"),
    )

    @service_action(_("Clear the alert"), available=lambda alert: alert.cleared_at is None)
    def clear(self, request: HttpRequest, alert: Alert) -> HttpResponse:
        alerts.clear_alert(alert.key)
        audit.record("clear_alert", alert, _("Dealt with"))
        return redirect("admin:index")
