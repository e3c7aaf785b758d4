"""Sums on which a penalty runs once they are late (CR 27.1)."""

from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, deadlines, formats
from core.db import money_field, state_field


class Obligation(models.Model):
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    amount = money_field(_("amount"))
    remaining = money_field(_("left to pay"))
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    due_at = models.DateTimeField(_("due"))
    # Days of delay on `remaining` for which a penalty has been invoiced already.
    days_invoiced = models.PositiveIntegerField(default=0)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.member} {formats.tenge(self.amount)}"

    @property
    def deadline(self) -> datetime | None:
        """`due_at` as force majeure has moved it; None while that lasts."""
        return deadlines.moved(self.due_at, self.issued_at)


class Arrear(Obligation):
    """One session's unpaid variation margin, until the member itself has paid it."""

    day = models.DateField(_("trading day"))

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_arrear_per_session", fields=["member", "day"])]


class GuaranteeCall(FSMModelMixin, ConcurrentTransitionMixin, Obligation):
    """A call to refill one contribution (FR 28, 29)."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        MET = "met", _("Met")

    waterfall = models.ForeignKey("defaults.Waterfall", models.PROTECT, related_name="calls")
    fund = models.CharField(_("contract type"), max_length=20, db_collation="C")
    working = models.JSONField()
    state = state_field(_("state"), State, State.OPEN)

    class Meta:
        verbose_name = _("guarantee call")
        verbose_name_plural = _("guarantee calls")
        ordering = ["-pk"]

    @transition(state, State.OPEN, State.MET)
    def meet(self) -> None: ...
