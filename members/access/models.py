from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.roles import Role


class ApiToken(models.Model):
    """Acts as its user, with those of `roles` that the user still holds. Only its hash is kept."""

    user = models.ForeignKey("members.User", models.CASCADE, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=80)
    beginning = models.CharField(_("begins with"), max_length=12)
    digest = models.CharField(max_length=64, unique=True)
    roles = ArrayField(models.CharField(max_length=20, choices=Role.choices), verbose_name=_("roles"))
    may_write = models.BooleanField(_("may make changes"))
    made_at = models.DateTimeField(_("made"), default=clock.now)
    expires_at = models.DateTimeField(_("expires"))
    used_at = models.DateTimeField(_("last used"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, blank=True)

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.name} ({self.beginning}…)"

    @property
    def is_live(self) -> bool:
        return self.revoked_at is None and clock.now() < self.expires_at


class RecoveryCode(models.Model):
    """Stands in for the authenticator app once. Only its hash is kept."""

    user = models.ForeignKey("members.User", models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)
