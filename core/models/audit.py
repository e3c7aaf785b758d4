from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.db import append_only


class AuditEvent(models.Model):
    at = models.DateTimeField(_("time"), default=clock.now, db_index=True)
    actor = models.CharField(_("who"), max_length=254, blank=True)
    action = models.CharField(_("action"), max_length=80)
    subject_type = models.CharField(_("kind of record"), max_length=80)
    subject_id = models.CharField(_("record id"), max_length=80)
    subject_name = models.CharField(_("record"), max_length=200)
    summary = models.JSONField(_("what happened"))
    details = models.JSONField(_("details"), default=dict)

    class Meta:
        verbose_name = _("audit event")
        verbose_name_plural = _("audit trail")
        indexes = [models.Index(fields=["subject_type", "subject_id"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.action}: {self.subject_name}"
