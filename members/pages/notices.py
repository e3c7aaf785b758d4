"""Notices. Each user has their own marks of what they have read."""

from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import formats
from core.web import Badge, Block, Button, Column, DateRangeFilter, DetailPage, ListPage, MemberPage, Prose
from members import notices
from members.models import Notice


def notice_url(notice: Notice) -> str:
    return reverse("members:notice", args=[notice.pk])


def with_read_marks(rows: QuerySet[Notice], user: Any) -> QuerySet[Notice]:
    marks = Notice.read_by.through.objects.filter(user=user, notice=OuterRef("pk"))
    return rows.annotate(is_read=Exists(marks))


SUBJECT = Column(_("Subject"), "subject", link=notice_url)
SENT = Column(_("Sent"), "sent_at", "moment")


class Notices(MemberPage, ListPage):
    model = Notice
    title = _("Notices")
    columns = [
        SUBJECT,
        SENT,
        Column(_("Clause"), "clause"),
        Column(_("State"), lambda row: Badge(_("Read")) if row.is_read else Badge(_("Unread"), "info")),
    ]
    filters = [DateRangeFilter("sent_at")]
    empty = _("You have no notices.")

    def get_queryset(self) -> QuerySet[Notice]:
        return with_read_marks(super().get_queryset(), self.request.user)

    def get_buttons(self) -> list[Button]:
        user: Any = self.request.user
        button = Button(_("Mark all as read"), self.request.path, icon="done_all", post=True)
        return [button] if notices.unread(user).exists() else []

    def post(self, request: HttpRequest) -> HttpResponseBase:
        user: Any = request.user
        notices.mark_read(user, notices.unread(user).only("pk"))
        return redirect("members:notices")


class NoticePage(MemberPage, DetailPage):
    model = Notice
    show_history = False

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        user: Any = request.user
        notices.mark_read(user, [self.object])
        self.intro = " · ".join(filter(None, [formats.moment(self.object.sent_at), self.object.clause]))
        return super().get(request, *args, **kwargs)

    def get_blocks(self) -> list[Block]:
        return [Prose(self.object.body)]

    def get_buttons(self) -> list[Button]:
        link = self.object.link
        return [Button(_("See the details"), link, icon="arrow_forward", primary=True)] if link else []
