from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import money_field, state_field
from core.rules.text import Words


class Receipt(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """Money that is in a member's account on the word of one member of staff."""

    STATE_TONES = {"unconfirmed": "warn", "confirmed": "good", "taken_back": "bad"}

    class State(models.TextChoices):
        UNCONFIRMED = "unconfirmed", _("Not yet confirmed")
        CONFIRMED = "confirmed", _("Confirmed")
        TAKEN_BACK = "taken_back", _("Taken back")

    entry = models.OneToOneField("members.Entry", models.PROTECT, related_name="+", verbose_name=_("entry"))
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    amount = money_field(_("amount"))
    reference = models.TextField(_("reference"), blank=True)
    recorded_by = models.CharField(_("recorded by"), max_length=200, blank=True)
    recorded_at = models.DateTimeField(_("recorded"), default=clock.now)
    confirmed_by = models.CharField(_("confirmed by"), max_length=200, blank=True)
    state = state_field(_("state"), State, State.UNCONFIRMED)

    class Meta:
        verbose_name = _("money recorded by hand")
        verbose_name_plural = _("money recorded by hand")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"RH-{self.pk:06d}"

    @transition(state, State.UNCONFIRMED, State.CONFIRMED)
    def confirm(self, witness: Words) -> None:
        self.confirmed_by = str(witness)

    @transition(state, State.UNCONFIRMED, State.TAKEN_BACK)
    def take_back(self) -> None: ...
