from typing import Any, Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import clock
from core.roles import Role
from members.access import vault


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


class Authenticator(TOTPDevice):
    """Its `key` is plain in memory and encrypted in the database. One that can't be read accepts no code."""

    key: str
    _stored: tuple[str, str] | None = None

    class Meta:
        proxy = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        plain = self.key
        if self._stored and self._stored[0] == plain:
            self.key = self._stored[1]
        else:
            self.key = vault.encrypt(self.bin_key, self.user_id)
        try:
            super().save(*args, **kwargs)
        finally:
            self.key = plain

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        device: Self = super().from_db(*args, **kwargs)
        if (stored := vars(device).get("key", "")).startswith(vault.PREFIX):
            secret = vault.decrypt(stored, device.user_id)
            device.key = secret.hex() if secret else stored
            device._stored = device.key, stored
        return device

    @property
    def is_readable(self) -> bool:
        return not self.key.startswith(vault.PREFIX)

    def verify_token(self, token: str) -> bool:
        return self.is_readable and super().verify_token(token)


class SplitLink(models.Model):
    """A password link that goes by hand. Each of the approval's two people is shown half of it."""

    user = models.OneToOneField("members.User", models.CASCADE, related_name="+")
    approval = models.ForeignKey("approvals.Approval", models.PROTECT, related_name="+")
    token = models.CharField(max_length=200)
