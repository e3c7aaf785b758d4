from django.db import models
from django.utils.translation import gettext_lazy as _

from core import formats


class DayOverride(models.Model):
    day = models.DateField(_("date"), unique=True)
    is_working = models.BooleanField(_("working day"))
    reason = models.CharField(_("reason"), max_length=200)

    class Meta:
        verbose_name = _("calendar override")
        verbose_name_plural = _("calendar overrides")
        ordering = ["-day"]

    def __str__(self) -> str:
        return formats.day(self.day)


class WorkedDay(models.Model):
    """A day with trades, deals or a session. It stays a working day, whatever a calendar says later."""

    day = models.DateField(primary_key=True)


class ForceMajeure(models.Model):
    class Ground(models.TextChoices):
        EVENT = "event", _("Disaster, unrest or state ban (CR 29.1(1))")
        PAYMENT_SYSTEM = "payment_system", _("Failure of the interbank payment system (CR 29.1(2))")
        EXCHANGE_SYSTEMS = "exchange_systems", _("Failure of the exchange's systems (CR 29.1(3))")

    ground = models.CharField(_("ground"), max_length=20, choices=Ground.choices)
    began_at = models.DateTimeField(_("began"))
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    # Set where the end was recorded afterwards. Until then we acted as though it lasted.
    end_recorded_at = models.DateTimeField(null=True, editable=False)
    description = models.TextField(_("description"))
    evidence = models.TextField(_("evidence"), blank=True)

    class Meta:
        verbose_name = _("force majeure")
        verbose_name_plural = _("force majeure periods")
        ordering = ["-began_at"]
        constraints = [
            models.CheckConstraint(
                name="force_majeure_ends_after_it_begins",
                condition=models.Q(ended_at__gt=models.F("began_at")),
                violation_error_message=_("The end must come after the beginning."),
            )
        ]

    def __str__(self) -> str:
        return formats.moment(self.began_at)


class DemoClock(models.Model):
    """One row, read only by the demo: how far the exchange's clock is from the wall's."""

    offset = models.DurationField()
