"""PostgreSQL itself writes the chain, so its tables are defined in the migration, beside its triggers."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Fingerprint(models.Model):
    """Of one row, taken as the row is inserted. It gets its `position` and `hash` when it is chained."""

    source = models.TextField()
    row_id = models.BigIntegerField()
    digest = models.BinaryField()
    position = models.BigIntegerField(null=True, unique=True)
    hash = models.BinaryField(null=True)

    class Meta:
        managed = False


class DayHash(models.Model):
    """The chain's last hash at the end of a day, as it was sent to the auditors."""

    day = models.DateField(_("business date"), unique=True)
    position = models.BigIntegerField(_("records in the chain"))
    hash = models.CharField(_("hash"), max_length=64)
    sent_to = models.TextField(_("e-mailed to"), blank=True)

    class Meta:
        managed = False
        verbose_name = _("daily hash")
        verbose_name_plural = _("daily hashes")
        ordering = ["-day"]

    def __str__(self) -> str:
        return str(self.day)
