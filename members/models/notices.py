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


class NoticeEmail(models.Model):
    """The outbox: written with its notice, and removed once the mail server has taken the message."""

    notice = models.ForeignKey(Notice, models.CASCADE, related_name="+")
    user = models.ForeignKey("members.User", models.CASCADE, related_name="+")
    failures = models.PositiveIntegerField(default=0)
