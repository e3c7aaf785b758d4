"""What the mail server has not taken yet."""

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column, service_action
from core.admin.fields import ReasonForm
from core.queueing import enqueue
from core.roles import WORKING_STAFF
from core.rules.text import Text
from core.web import Badge
from members import mail
from members.models import NoticeEmail
from members.tasks import send_emails


def _standing(email: NoticeEmail) -> Badge:
    if email.given_up_at:
        return Badge(_("Given up"), "bad")
    if email.refusals:
        return Badge(_("Refused by the mail server"), "bad")
    return Badge(_("Delayed"), "warn") if email.failures else Badge(_("In the queue"), "info")


@admin.register(NoticeEmail)
class UndeliveredAdmin(ReadOnlyAdmin):
    write_roles = WORKING_STAFF
    list_display = ["about", "to", "firm", "queued_at", "last_error", "next_attempt_at", "standing"]
    list_select_related = ["user__member", "notice"]
    search_fields = ["fixed_address", "user__email", "user__username", "user__member__code"]
    ordering = ["-failures", "pk"]
    fields = [*list_display, "user", "failures"]
    about = column(_("Subject"), "heading")
    to = column(_("E-mail"), "address")
    firm = column(_("Member"), lambda email: email.user.member and email.user.member.code)
    standing = column(_("State"), _standing)

    @service_action(_("Send again now"), available=lambda email: email.failures)
    def try_again(self, request: HttpRequest, obj: NoticeEmail) -> HttpResponse:
        mail.try_again(mail.failed().filter(pk=obj.pk))
        enqueue(send_emails)
        return redirect(mail.PAGE)

    @service_action(_("Send all again now"), row=False)
    def try_all_again(self, request: HttpRequest) -> Text:
        enqueue(send_emails)
        return Text(_("E-mails to be sent again: %(count)s."), count=mail.try_again(mail.failed()))

    @service_action(
        _("Discard the e-mail"),
        form=ReasonForm.adapted(_("For instance, how the person was told instead.")),
        available=lambda email: email.refusals or email.given_up_at,
        danger=True,
    )
    def discard(self, request: HttpRequest, obj: NoticeEmail, reason: str) -> HttpResponse:
        mail.discard(obj, reason)
        return redirect(mail.PAGE)
