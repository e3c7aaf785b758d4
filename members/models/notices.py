from typing import ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock, texts


class Notice(models.Model):
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="notices", verbose_name=_("member")
    )
    kind = models.CharField(_("kind"), max_length=40)
    subject = models.JSONField(_("subject"))
    body = models.JSONField(_("message"))
    clause = models.CharField(_("clause"), max_length=60, blank=True)
    link = models.CharField(_("link"), max_length=300, blank=True)
    sent_at = models.DateTimeField(_("sent"), default=clock.now)
    read_by = models.ManyToManyField("members.User", related_name="read_notices", editable=False)

    class Meta:
        verbose_name = _("notice")
        verbose_name_plural = _("notices")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return texts.show(self.subject)


class _NotRefused(models.Manager["NoticeEmail"]):
    def get_queryset(self) -> "models.QuerySet[NoticeEmail]":
        return super().get_queryset().filter(refusals=0, given_up_at=None)


class NoticeEmail(models.Model):
    """The outbox: one message to one person, removed once the mail server has taken it.

    It carries a notice, an alert, or words of its own.
    """

    notice = models.ForeignKey(Notice, models.CASCADE, null=True, related_name="+")
    alert = models.ForeignKey("core.Alert", models.CASCADE, null=True, related_name="+")
    subject = models.JSONField(_("subject"), null=True)
    body = models.JSONField(_("message"), null=True)
    # The link is a secret, so it is made as the message leaves.
    with_password_link = models.BooleanField(default=False)
    user = models.ForeignKey("members.User", models.CASCADE, related_name="+", verbose_name=_("user"))
    # Empty for the address that the user has when the message leaves.
    fixed_address = models.CharField(max_length=254, blank=True)
    queued_at = models.DateTimeField(_("waiting since"), default=clock.now)
    failures = models.PositiveIntegerField(_("failed attempts"), default=0)
    # Those of the failures that the server called permanent.
    refusals = models.PositiveIntegerField(default=0)
    last_error = models.CharField(_("the mail server's answer"), max_length=300, blank=True)
    next_attempt_at = models.DateTimeField(_("next attempt"), null=True)
    given_up_at = models.DateTimeField(_("given up"), null=True)

    undelivered: ClassVar["models.Manager[NoticeEmail]"] = models.Manager()
    # What is expected to leave with no help from staff.
    objects = _NotRefused()

    class Meta:
        verbose_name = _("undelivered e-mail")
        verbose_name_plural = _("undelivered e-mail")

    def __str__(self) -> str:
        return f"{self.address}: {texts.show(self.heading)}"

    @property
    def address(self) -> str:
        return self.fixed_address or self.user.email

    @property
    def heading(self) -> object:
        if self.alert_id:
            return _("The clearing house needs a member of staff")
        return self.notice.subject if self.notice else self.subject
