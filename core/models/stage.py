import pgtrigger
from django.db import models

from core import clock


class SetUp(models.Model):
    """The one row of a portal that began in its set-up stage. A portal without it has always been live."""

    began_at = models.DateTimeField(default=clock.now)
    went_live_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.CheckConstraint(name="one_set_up", condition=models.Q(id=1))]
        triggers = [
            pgtrigger.Protect(
                name="live_for_good",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__went_live_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.began_at:%Y-%m-%d}"
