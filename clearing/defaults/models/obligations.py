"""Sums on which a penalty runs once they are late (CR 27.1)."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.defaults.rules.penalty import days_begun
from clearing.rule_settings import CALL_DUE
from core import clock, deadlines, formats
from core.db import append_only, money_field, state_field
from core.due import IssuedDue
from core.rule_settings import END_OF_DAY
from core.rules.money import ZERO


class Obligation(IssuedDue):
    """`remaining` is a consequence, which the reckoning keeps."""

    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    amount = money_field(_("amount"))
    remaining = money_field(_("left to pay"))
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    due_at = models.DateTimeField(_("due"))
    # The penalty on what is still unpaid is invoiced up to here.
    invoiced_to = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.member} {formats.tenge(self.amount)}"

    @property
    def days_invoiced(self) -> int:
        if not (self.invoiced_to and (deadline := self.deadline)):
            return 0
        return days_begun(deadlines.time_running(deadline, self.invoiced_to, self.parties))


class Arrear(Obligation):
    """One session's unpaid variation margin, until the member itself has paid it."""

    HOUR = CALL_DUE

    day = models.DateField(_("trading day"))

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="one_arrear_per_session", fields=["member", "day"])]


class GuaranteeCall(FSMModelMixin, ConcurrentTransitionMixin, Obligation):
    """A call to refill one contribution (FR 13, 28, 29)."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        MET = "met", _("Met")
        CLOSED = "closed", _("Closed")

    HOUR = END_OF_DAY

    waterfall = models.ForeignKey("defaults.Waterfall", models.PROTECT, null=True, related_name="calls")
    # The business date, which is before `issued_at` where downtime was caught up.
    called_on = models.DateField(default=clock.today)
    fund = models.CharField(_("contract type"), max_length=20, db_collation="C")
    working = models.JSONField()
    reopened_at = models.DateTimeField(_("opened again"), null=True)
    state = state_field(_("state"), State, State.OPEN)

    class Meta:
        verbose_name = _("guarantee call")
        verbose_name_plural = _("guarantee calls")
        ordering = ["-pk"]

    @transition(state, State.OPEN, State.MET)
    def meet(self) -> None: ...

    @transition(state, State.MET, State.OPEN)
    def reopen(self) -> None:
        self.reopened_at = clock.now()

    @transition(state, [State.OPEN, State.MET], State.CLOSED)
    def close(self) -> None:
        self.remaining = ZERO


class PenaltyCharge(models.Model):
    """What an invoice charges for one obligation. A reduction is negative."""

    invoice = models.ForeignKey("members.Invoice", models.PROTECT, related_name="+")
    arrear = models.ForeignKey(Arrear, models.PROTECT, null=True, related_name="charges")
    call = models.ForeignKey(GuaranteeCall, models.PROTECT, null=True, related_name="charges")
    amount = money_field(_("amount"))

    class Meta:
        ordering = ["pk"]
        triggers = append_only()
