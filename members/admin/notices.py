from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column
from members.models import Notice
from members.notice_kinds import SEVERITY
from members.pages.notices import severity_badge


@admin.register(Notice)
class NoticeAdmin(ReadOnlyAdmin):
    list_display = ["sent_at", "member", "subject", "weight", "clause"]
    list_filter = ["member", "sent_at"]
    list_select_related = ["member"]
    search_fields = ["member__code", "=kind"]
    fields = ["member", "sent_at", "clause", "body", "readers"]
    readers = column(_("Read by"), lambda notice: [user.username for user in notice.read_by.all()])
    weight = column(_("Severity"), lambda notice: severity_badge(notice.severity))

    def get_queryset(self, request: HttpRequest) -> QuerySet[Notice]:
        return super().get_queryset(request).annotate(severity=SEVERITY)
