from django.db import models
from django.utils.translation import gettext_lazy as _

from core.db import append_only


class SettingValue(models.Model):
    """A rule's figure from a date on. Of two rows with one date, the later one holds."""

    key = models.CharField(_("setting"), max_length=80)
    valid_from = models.DateField(_("in force from"))
    value = models.CharField(_("value"), max_length=300)
    source = models.CharField(_("source"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("rule setting")
        verbose_name_plural = _("rule settings")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.key} = {self.value}"


class SeenDefault(models.Model):
    """A setting's default as this installation last saw it, by which a release's new default is noticed."""

    key = models.CharField(max_length=80, primary_key=True)
    value = models.CharField(max_length=300)
