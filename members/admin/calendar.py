from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from core import calendar_changes
from core.models import DayOverride
from core.roles import Role
from members.approvals.calendar_days import OVERRIDE_DAY, RESTORE_DAY
from members.approvals.proposing import ProposingAdmin


@admin.register(DayOverride)
class DayOverrideAdmin(ProposingAdmin):
    write_roles = [Role.CLEARING]
    allow_delete = True
    list_display = ["day", "is_working", "reason"]
    list_filter = ["is_working"]
    search_fields = ["reason"]

    def has_change_permission(self, request: HttpRequest, obj: DayOverride | None = None) -> bool:
        return super().has_change_permission(request) and not (obj and calendar_changes.is_settled(obj.day))

    def has_delete_permission(self, request: HttpRequest, obj: DayOverride | None = None) -> bool:
        return self.has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: DayOverride, form: Any, change: bool) -> None:
        if form.has_changed():
            moved_from = form.initial["day"] if change and "day" in form.changed_data else None
            self.propose(request, OVERRIDE_DAY, instead_of=moved_from, **form.cleaned_data)
            form.changed_data.clear()

    def delete_model(self, request: HttpRequest, obj: DayOverride) -> None:
        self.propose(request, RESTORE_DAY, day=obj.day)

    def log_deletions(self, request: HttpRequest, queryset: QuerySet[DayOverride]) -> Any:
        """The approval writes the audit trail, when it deletes the row."""
        return []
