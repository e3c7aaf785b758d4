import pgtrigger
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import state_field


class SealKey(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A key's certificate is kept for ever, to check what it sealed. Its secret is kept only while needed."""

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        IN_USE = "in_use", _("In use")
        RETIRED = "retired", _("Retired")
        REVOKED = "revoked", _("Revoked")
        DROPPED = "dropped", _("Never used")

    TRUSTED = (State.IN_USE, State.RETIRED)
    PUBLISHED = (*TRUSTED, State.REVOKED)
    STATE_TONES = {"proposed": "warn", "in_use": "good", "retired": "neutral", "revoked": "bad"}

    fingerprint = models.CharField(_("SHA-256 fingerprint"), max_length=64, db_index=True)
    subject = models.TextField(_("certificate's subject"))
    expires_at = models.DateTimeField(_("certificate expires"))
    supplied = models.BooleanField(_("supplied by the exchange"))
    # PEM: the key's own certificate, then those of its issuers.
    certificates = models.TextField()
    encrypted_secret = models.TextField(editable=False)
    used_from = models.DateTimeField(_("in use from"), null=True)
    used_until = models.DateTimeField(_("in use until"), null=True)
    state = state_field(_("state"), State, State.PROPOSED)

    class Meta:
        verbose_name = _("seal key")
        verbose_name_plural = _("seal keys")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_seal_key_in_use", fields=["state"], condition=models.Q(state="in_use")
            )
        ]
        triggers = [pgtrigger.Protect(name="seal_keys_stay", operation=pgtrigger.Delete)]

    def __str__(self) -> str:
        return self.fingerprint[:16]

    @property
    def certificate_url(self) -> str:
        return reverse("seals:certificate", args=[self.fingerprint])

    @transition(state, State.PROPOSED, State.IN_USE)
    def put_to_use(self) -> None:
        self.used_from = clock.now()

    @transition(state, State.PROPOSED, State.DROPPED)
    def drop(self) -> None:
        self.encrypted_secret = ""

    @transition(state, State.IN_USE, State.RETIRED)
    def retire(self) -> None:
        self.encrypted_secret, self.used_until = "", clock.now()

    @transition(state, State.RETIRED, State.REVOKED)
    def revoke(self) -> None: ...
