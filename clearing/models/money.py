from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.rule_settings import CALL_DUE
from core import clock, formats
from core.db import append_only, money_field, state_field
from core.due import IssuedDue


class Payment(models.Model):
    """Money that a member paid in."""

    class Purpose(models.TextChoices):
        MARGIN = "margin", _("Margin")
        GUARANTEE = "guarantee", _("Guarantee contribution")

    key = models.CharField(_("reference"), max_length=200, unique=True)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="payments", verbose_name=_("member")
    )
    amount = money_field(_("amount"))
    purpose = models.CharField(_("purpose"), max_length=10, choices=Purpose.choices)
    fund = models.CharField(_("contract type"), max_length=20, blank=True)
    received_at = models.DateTimeField(_("reached the bank"))
    recorded_at = models.DateTimeField(_("recorded"), default=clock.now)
    entry = models.OneToOneField(
        "members.Entry", models.PROTECT, related_name="+", verbose_name=_("journal entry")
    )

    class Meta:
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        ordering = ["-pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.member} {formats.tenge(self.amount)}"


class PaymentReturn(models.Model):
    """A payment that the bank took back, or that was another member's and became `moved_to`."""

    key = models.CharField(_("key"), max_length=200, unique=True)
    payment = models.OneToOneField(
        Payment, models.PROTECT, related_name="returned", verbose_name=_("payment")
    )
    moved_to = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="moved_from")
    entry = models.OneToOneField("members.Entry", models.PROTECT, related_name="payment_return")
    # For what the member's accounts no longer held.
    invoice = models.OneToOneField("members.Invoice", models.PROTECT, null=True, related_name="+")

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.payment)


class MarginCall(FSMModelMixin, ConcurrentTransitionMixin, IssuedDue):
    """CR 18.4. `amount` is what was called; what is left to pay is `clearing.money.margin_calls.top_up`."""

    class State(models.TextChoices):
        OPEN = "open", _("Open")
        MET = "met", _("Met")
        CLOSED = "closed", _("Closed")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    HOUR = CALL_DUE
    STATE_TONES = {"open": "warn", "closed": "bad"}

    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="margin_calls", verbose_name=_("member")
    )
    session = models.ForeignKey("clearing.Session", models.PROTECT, related_name="margin_calls")
    initial_margin = money_field(_("initial margin"))
    amount = money_field(_("amount called"))
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    due_at = models.DateTimeField(_("due"))
    reopened_at = models.DateTimeField(_("opened again"), null=True)
    ended_at = models.DateTimeField(_("ended"), null=True)
    state = state_field(_("state"), State, State.OPEN)

    class Meta:
        verbose_name = _("margin call")
        verbose_name_plural = _("margin calls")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(name="one_open_call", fields=["member"], condition=models.Q(state="open"))
        ]

    def __str__(self) -> str:
        return f"{self.member} {formats.tenge(self.amount)}"

    @transition(state, State.OPEN, State.WITHDRAWN)
    def withdraw(self) -> None:
        self.ended_at = clock.now()

    @transition(state, [State.MET, State.WITHDRAWN], State.OPEN)
    def reopen(self, initial_margin: Decimal) -> None:
        self.initial_margin, self.reopened_at, self.ended_at = initial_margin, clock.now(), None

    @transition(state, State.OPEN, State.MET)
    def meet(self) -> None:
        self.ended_at = clock.now()

    @transition(state, [State.OPEN, State.MET, State.WITHDRAWN], State.CLOSED)
    def annul(self) -> None:
        """Its session has been replaced, so nothing can open it again."""
        self.ended_at = clock.now()

    @transition(state, State.OPEN, State.CLOSED)
    def close(self) -> None:
        self.ended_at = clock.now()


class Change(models.Model):
    """A debt is the sum of its changes: positive where a session withheld money, negative where repaid."""

    debtor = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("debtor"))
    amount = money_field(_("amount"))
    at = models.DateTimeField(_("time"), default=clock.now)
    # Set where the debt arose.
    session = models.ForeignKey("clearing.Session", models.PROTECT, null=True, related_name="+")

    class Meta:
        abstract = True


class ClaimChange(Change):
    claimant = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="+", verbose_name=_("claimant")
    )
    working = models.JSONField()

    class Meta:
        triggers = append_only()


class DebtChange(Change):
    """The same debts by contract type, which decides the guarantee fund that answers for them (FR 19)."""

    fund = models.CharField(_("contract type"), max_length=20, db_collation="C")

    class Meta:
        triggers = append_only()
