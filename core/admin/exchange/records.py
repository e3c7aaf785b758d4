"""The audit trail and minuted decisions."""

import json
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin import ModelAdmin, ReadOnlyAdmin, column
from core.decisions import is_acted_on
from core.models import AuditEvent, Decision
from core.roles import WORKING_STAFF
from core.rules.text import Words
from core.web import Block, Facts


def _kind_in_words(event: AuditEvent) -> Words:
    try:
        return capfirst(apps.get_model(event.subject_type)._meta.verbose_name)
    except (LookupError, ValueError):
        return event.subject_type


@admin.register(AuditEvent)
class AuditEventAdmin(ReadOnlyAdmin):
    list_display = ["at", "who", "subject_name", "summary", "subject_kind"]
    search_fields = ["actor", "subject_name", "=action", "=subject_type"]
    list_filter = ["at"]
    ordering = ["-pk"]
    fields = ["at", "who", "subject_name", "what", "subject_kind", "subject_id", "action"]
    subject_kind = column(_("Kind of record"), _kind_in_words)
    who = column(_("Who"), lambda event: event.actor or _("system"), order="actor")
    what = column(_("What happened"), "summary")

    def get_title(self, obj: AuditEvent) -> str:
        return obj.subject_name

    def get_blocks(self, request: HttpRequest, obj: AuditEvent) -> list[Block]:
        return [Facts([(name, _plain(value)) for name, value in obj.details.items()], _("Details"))]


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


@admin.register(Decision)
class DecisionAdmin(ModelAdmin):
    write_roles = WORKING_STAFF
    list_display = ["decided_on", "body", "minute_number", "subject"]
    list_filter = ["body"]
    search_fields = ["minute_number", "subject"]

    def has_change_permission(self, request: HttpRequest, obj: Decision | None = None) -> bool:
        return super().has_change_permission(request, obj) and not (obj and is_acted_on(obj))

    def get_readonly_fields(self, request: HttpRequest, obj: Decision | None = None) -> list[str]:
        # Services checked these two when they acted on the decision.
        return ["body", "decided_on"] if obj else []
