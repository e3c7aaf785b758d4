"""The timetable, its past runs, and alerts."""

from datetime import datetime
from typing import Any

from django.contrib import admin
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, clock, formats, texts, timetable
from core.admin import ReadOnlyAdmin, StaffPage, column, service_action, staff_page
from core.models import Alert, JobRun
from core.roles import WORKING_STAFF
from core.rules.text import Words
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


def _job_label(run: JobRun) -> Words:
    return getattr(timetable.JOBS.get(run.job), "label", run.job)


class JobFilter(admin.SimpleListFilter):
    title = _("Job")
    parameter_name = "job"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        jobs = ((name, texts.show(job.label)) for name, job in timetable.JOBS.items() if job.hour)
        return sorted(jobs, key=lambda job: job[1])

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(job=self.value()) if self.value() else queryset


class StandingFilter(admin.SimpleListFilter):
    title = _("State")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("open", _("Needs a person")), ("cleared", _("Dealt with"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(cleared_at__isnull=self.value() == "open") if self.value() else queryset


@admin.register(JobRun)
class JobRunAdmin(ReadOnlyAdmin):
    list_display = ["day", "label", "due_at", "finished_at"]
    list_filter = [JobFilter, "day"]
    fields = list_display
    ordering = ["-pk"]
    label = column(_("Job"), _job_label, order="job")

    def get_title(self, obj: JobRun) -> Words:
        return _job_label(obj)


@admin.register(Alert)
class AlertAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["raised_at", "words", "standing", "cleared_at"]
    list_filter = [StandingFilter, "raised_at"]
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
