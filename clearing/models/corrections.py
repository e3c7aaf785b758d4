"""Who vouched for a session in doubt, and what has been put right."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.fields import UNCHECKED, price_field
from core import clock, formats
from core.db import append_only


class Release(models.Model):
    """One person's word that a day's doubtful inputs are right. It holds for those inputs alone."""

    day = models.DateField(_("trading day"), db_index=True)
    fingerprint = models.CharField(max_length=64)
    # What was shown, as stored Texts.
    doubts = models.JSONField()
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("released by")
    )
    released_at = models.DateTimeField(_("released"), default=clock.now)
    reason = models.CharField(_("reason"), max_length=300)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(name="one_release_each", fields=["day", "fingerprint", "released_by"])
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return formats.day(self.day)


class Correction(models.Model):
    """A mistake put right by two people. `day` is that of the session in which it takes effect."""

    class Kind(models.TextChoices):
        WITHDRAWAL = "withdrawal", _("File withdrawn")
        REOPENING = "reopening", _("Day reopened")
        CLEARING_AGAIN = "clearing_again", _("Day cleared again")
        VOID = "void", _("Trade voided")
        FINAL_PRICE = "final_price", _("Final price corrected")

    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    day = models.DateField(_("trading day"), db_index=True)
    made_at = models.DateTimeField(_("made"), default=clock.now)
    approval = models.OneToOneField(
        "approvals.Approval", models.PROTECT, related_name="+", verbose_name=_("approval")
    )
    load = models.OneToOneField("loads.Load", models.PROTECT, null=True, related_name="+")
    trade = models.ForeignKey("clearing.Trade", models.DO_NOTHING, null=True, **UNCHECKED)
    series = models.ForeignKey("clearing.Series", models.PROTECT, null=True, related_name="+")
    price = price_field(_("price"), null=True)
    # The series had executed, so the correction moves money and leaves no position.
    after_execution = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("correction")
        verbose_name_plural = _("corrections")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(name="voided_once", fields=["trade"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"№ {self.pk}"
