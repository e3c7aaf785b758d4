from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock, texts


class JobCursor(models.Model):
    """The first date for which a daily job has not run."""

    job = models.CharField(max_length=80, primary_key=True)
    next_day = models.DateField()


class JobRun(models.Model):
    """Written in the job's own transaction: the unique key is what makes a job run once per date."""

    job = models.CharField(_("job"), max_length=80)
    day = models.DateField(_("business date"))
    due_at = models.DateTimeField(_("due"))
    finished_at = models.DateTimeField(_("finished"), default=clock.now)

    class Meta:
        verbose_name = _("timetable run")
        verbose_name_plural = _("timetable runs")
        constraints = [models.UniqueConstraint(name="job_once_per_date", fields=["job", "day"])]

    def __str__(self) -> str:
        return f"{self.job} {self.day}"


class Alert(models.Model):
    """Something that needs a member of staff."""

    key = models.CharField(_("key"), max_length=200)
    message = models.JSONField(_("message"))
    link = models.CharField(_("link"), max_length=300, blank=True)
    raised_at = models.DateTimeField(_("raised"), default=clock.now)
    cleared_at = models.DateTimeField(_("cleared"), null=True, blank=True)
    emailed_at = models.DateTimeField(_("e-mailed"), null=True, blank=True)

    class Meta:
        verbose_name = _("alert")
        verbose_name_plural = _("alerts")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_open_alert", fields=["key"], condition=models.Q(cleared_at=None)
            )
        ]

    def __str__(self) -> str:
        return texts.show(self.message)
