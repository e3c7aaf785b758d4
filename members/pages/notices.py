"""Notices. Each user has their own marks of what they have read."""

import re
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import formats, texts
from core.web import (
    Badge,
    Block,
    Button,
    ChoiceFilter,
    Column,
    DateRangeFilter,
    DetailPage,
    ListPage,
    MemberPage,
    Prose,
    ServiceFormPage,
)
from core.web.values import Tone
from members import notices
from members.models import Notice
from members.notice_kinds import SEVERITY, Severity, Topic


def notice_url(notice: Notice) -> str:
    return reverse("members:notice", args=[notice.pk])


def with_read_marks(rows: QuerySet[Notice], user: Any) -> QuerySet[Notice]:
    marks = Notice.read_by.through.objects.filter(user=user, notice=OuterRef("pk"))
    return rows.annotate(is_read=Exists(marks), severity=SEVERITY)


def severity_badge(code: str) -> Badge:
    return Badge(Severity(code).label, _TONES[code])


_TONES: dict[str, Tone] = {Severity.URGENT: "bad", Severity.IMPORTANT: "warn", Severity.ROUTINE: "neutral"}
SUBJECT = Column(_("Subject"), "subject", link=notice_url)
SENT = Column(_("Sent"), "sent_at", "moment")


class Notices(MemberPage, ListPage):
    model = Notice
    title = _("Notices")
    columns = [
        SUBJECT,
        Column(_("Severity"), lambda row: severity_badge(row.severity)),
        SENT,
        Column(_("Clause"), "clause"),
        Column(_("State"), lambda row: Badge(_("Read")) if row.is_read else Badge(_("Unread"), "info")),
    ]
    search = ["subject", "body"]
    filters = [
        ChoiceFilter("is_read", _("State"), [("False", _("Unread")), ("True", _("Read"))]),
        ChoiceFilter("severity", _("Severity"), Severity.choices),
        DateRangeFilter("sent_at"),
    ]
    empty = _("You have no notices.")

    def get_queryset(self) -> QuerySet[Notice]:
        return with_read_marks(super().get_queryset(), self.request.user)

    def matching(self, rows: QuerySet[Notice], words: list[str]) -> QuerySet[Notice]:
        """In the reader's language, which the database does not hold."""
        if not words:
            return rows
        wanted, found = [word.casefold() for word in words], []
        for pk, *parts in rows.values_list("pk", *self.search, "clause").iterator():
            text = " ".join(map(texts.show, parts)).casefold()
            # 1500 finds 1 500,00.
            text += " " + re.sub(r"(?<=\d)[,\s](?=\d{3})", "", text)
            if all(word in text for word in wanted):
                found.append(pk)
        return rows.filter(pk__in=found)

    def get_buttons(self) -> list[Button]:
        user: Any = self.request.user
        button = Button(_("Mark all as read"), self.request.path, icon="done_all", post=True)
        choice = Button(MailChoice.title, reverse("members:mail_choice"), icon="mail")
        return [button, choice] if notices.unread(user).exists() else [choice]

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


class _MailForm(forms.Form):
    topics = forms.MultipleChoiceField(
        label=_("Also send me an e-mail about these"),
        choices=Topic.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )


class MailChoice(MemberPage, ServiceFormPage):
    title = _("My e-mail")
    intro = _(
        "Calls, invoices and whatever else needs an answer are always mailed. "
        "Every notice stays in the portal."
    )
    submit_label = _("Save")
    form_class = _MailForm
    success_url = cancel_url = reverse_lazy("members:notices")

    def get_initial(self) -> dict[str, object]:
        user: Any = self.request.user
        return {"topics": [topic for topic in Topic.values if topic not in user.unmailed_topics]}

    def perform(self, form: _MailForm) -> object:
        user: Any = self.request.user
        notices.choose_mail(user, form.cleaned_data["topics"])
        return _("Your choice is saved.")
