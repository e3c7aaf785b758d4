"""What the sides ask of each other while a deal runs."""

from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core import clock
from core.db import append_only, money_field, state_field
from core.rules.money import ZERO
from repo.models.deals import Deal
from repo.models.fields import Machine, Side
from repo.models.securities import Security


class Amendment(Machine):
    """A proposal that takes effect once it has every consent that it needs (RR 23-25)."""

    class Kind(models.TextChoices):
        DATE_CHANGE = "date_change", _("Change of the closing date")
        ANNULMENT = "annulment", _("Annulment of the closing")
        SUBSTITUTION = "substitution", _("Substitution of the security")

    class State(models.TextChoices):
        PROPOSED = "proposed", _("Proposed")
        APPLIED = "applied", _("Agreed")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    STATE_TONES = {"proposed": "warn"}

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="amendments", verbose_name=_("deal"))
    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    side = models.CharField(_("proposed by"), max_length=6, choices=Side.choices)
    closing_date = models.DateField(_("closing date"), null=True)
    security = models.ForeignKey(
        Security, models.PROTECT, null=True, related_name="+", verbose_name=_("security")
    )
    proposed_at = models.DateTimeField(_("time"), default=clock.now)
    state = state_field(_("state"), State, State.PROPOSED)

    class Meta:
        verbose_name = _("proposal")
        verbose_name_plural = _("proposals")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_proposal_a_deal", fields=["deal"], condition=models.Q(state="proposed")
            )
        ]

    def __str__(self) -> str:
        return f"{self.deal}: {self.get_kind_display()}"

    @transition(state, State.PROPOSED, State.APPLIED)
    def apply(self) -> None: ...

    @transition(state, State.PROPOSED, State.DECLINED)
    def decline(self) -> None: ...

    @transition(state, State.PROPOSED, State.WITHDRAWN)
    def withdraw(self) -> None: ...

    @transition(state, State.PROPOSED, State.LAPSED)
    def lapse(self) -> None: ...


class Demand(Machine):
    """A demand for compensation (RA 18-26)."""

    class State(models.TextChoices):
        DUE = "due", _("Demanded")
        MISSED = "missed", _("Missed")
        PAID = "paid", _("Paid")
        REPLACED = "replaced", _("Replaced by a new demand")
        LAPSED = "lapsed", _("Lapsed")

    UNPAID = (State.DUE, State.MISSED)

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="demands", verbose_name=_("deal"))
    payer = models.CharField(_("payer"), max_length=6, choices=Side.choices)
    # `demanded`, less the principal that the issuer has repaid since the entry `last_compensation_id`.
    amount = money_field(_("amount"))
    demanded = money_field(_("first demanded"), default=ZERO)
    last_compensation_id = models.BigIntegerField(default=0)
    working = models.JSONField(_("working"))
    made_at = models.DateTimeField(_("time"), default=clock.now)
    due_at = models.DateTimeField(_("due"))
    ordered_at = models.DateTimeField(_("payment ordered"), null=True)
    paid_at = models.DateTimeField(_("paid"), null=True)
    # The day on which it was paid, replaced or lapsed.
    ended_on = models.DateField(null=True)
    # The payer ordered it in time, and the other side's own controller refused or stayed silent.
    held_up_by_payee = models.BooleanField(default=False)
    state = state_field(_("state"), State, State.DUE)

    class Meta:
        verbose_name = _("demand for compensation")
        verbose_name_plural = _("demands for compensation")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_unpaid_demand_a_deal",
                fields=["deal"],
                condition=models.Q(state__in=["due", "missed"]),
            )
        ]

    def __str__(self) -> str:
        return f"{self.deal}/{self.pk}"

    @property
    def was_missed(self) -> bool:
        """Judged by when the money moved, not by when the report came."""
        return (self.paid_at or clock.now()) > self.due_at

    @property
    def injured_payee(self) -> bool:
        return self.was_missed and not self.held_up_by_payee

    @transition(state, State.DUE, State.MISSED)
    def miss(self) -> None: ...

    @transition(state, list(UNPAID), State.PAID)
    @transition(state, [State.REPLACED, State.LAPSED], State.PAID, conditions=[lambda row: row.paid_at])
    def pay(self) -> None:
        self.ended_on = clock.day_of(self.paid_at or clock.now())

    @transition(state, State.PAID, State.DUE, conditions=[lambda row: row.ended_on])
    def reopen(self) -> None:
        self.paid_at = self.ended_on = None

    @transition(state, State.PAID, State.LAPSED, conditions=[lambda row: row.ended_on])
    def lapse_unpaid(self, day: date) -> None:
        self.paid_at, self.ended_on = None, day

    @transition(state, State.MISSED, State.REPLACED)
    def replace(self) -> None:
        self.ended_on = clock.today()

    @transition(state, list(UNPAID), State.LAPSED)
    def lapse(self) -> None:
        self.ended_on = self.deal.ended_on or clock.today()


class Consent(models.Model):
    """A consent to an amendment, or a controller's to a payment of compensation."""

    class Capacity(models.TextChoices):
        MEMBER = "member", _("Member")
        FIRST = "first_signatory", _("First signatory")
        SECOND = "second_signatory", _("Second signatory")
        CONTROLLER = "controller", _("Controller")

    amendment = models.ForeignKey(Amendment, models.PROTECT, null=True, related_name="consents")
    demand = models.ForeignKey(Demand, models.PROTECT, null=True, related_name="consents")
    side = models.CharField(_("side"), max_length=6, choices=Side.choices)
    capacity = models.CharField(max_length=20, choices=Capacity.choices)
    signer = models.CharField(max_length=254, blank=True)
    given_at = models.DateTimeField(_("time"), default=clock.now)

    def __str__(self) -> str:
        return f"{self.amendment or self.demand} {self.side} {self.capacity}"


class Compensation(models.Model):
    """A payment of compensation: positive from the buyer, negative from the seller or the issuer."""

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="compensations", verbose_name=_("deal"))
    day = models.DateField(_("date"))
    amount = money_field(_("amount"))
    returned = money_field(_("of which returned"), default=ZERO)
    demand = models.OneToOneField(Demand, models.PROTECT, null=True, related_name="+")
    # A demand's further entries: a second payment, or the correction of a report.
    again_for = models.ForeignKey(Demand, models.PROTECT, null=True, related_name="+")
    action = models.ForeignKey("repo.CorporateAction", models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.deal} {self.day}"

    @property
    def answers(self) -> int | None:
        """The id of the demand that it is for."""
        return self.demand_id or self.again_for_id


class ActionReach(models.Model):
    """What a deal has been told of a corporate action: the sum that the issuer paid, and its day."""

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="reaches")
    action = models.ForeignKey("repo.CorporateAction", models.PROTECT, related_name="+")
    day = models.DateField()
    amount = money_field(_("amount"))
    # Whether that much stands in the deal's compensation.
    is_compensation = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(name="action_reaches_a_deal_once", fields=["deal", "action"])]
