from django.contrib import admin

from core.admin import ReadOnlyAdmin
from members.models import Notice


@admin.register(Notice)
class NoticeAdmin(ReadOnlyAdmin):
    list_display = ["sent_at", "member", "subject", "clause"]
    list_filter = ["member", "sent_at"]
    list_select_related = ["member"]
    search_fields = ["member__code", "=kind"]
    fields = ["member", "sent_at", "clause", "body", "read_by"]
