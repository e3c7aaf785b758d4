from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column
from members.models import Notice


@admin.register(Notice)
class NoticeAdmin(ReadOnlyAdmin):
    list_display = ["sent_at", "member", "subject", "clause"]
    list_filter = ["member", "sent_at"]
    list_select_related = ["member"]
    search_fields = ["member__code", "=kind"]
    fields = ["member", "sent_at", "clause", "body", "readers"]
    readers = column(_("Read by"), lambda notice: [user.username for user in notice.read_by.all()])
