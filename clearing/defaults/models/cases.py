"""One member's default, from the missed call to its end, and what becomes of its positions."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.defaults.models.funds import Waterfall
from clearing.models import Order
from clearing.models.fields import price_field
from core import clock, formats
from core.db import append_only, money_field, state_field
from core.models import Decision
from core.rules.money import ZERO


class Default(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """CR 21-24. The member's status follows this state."""

    class Ground(models.TextChoices):
        MARGIN_CALL = "margin_call", _("Unmet margin call")
        GUARANTEE_CALL = "guarantee_call", _("Unmet guarantee call")
        SUSPENSION = "suspension", _("Suspension for overdue fees or penalties")

    class State(models.TextChoices):
        INSOLVENT = "insolvent", _("Insolvent")
        CURED = "cured", _("Solvent again")
        UNDONE = "undone", _("Undone as mistaken")
        LIQUIDATING = "liquidating", _("In liquidation")
        DEFAULTED = "defaulted", _("Awaiting the waterfall")
        RECOVERING = "recovering", _("In recovery")
        REINSTATING = "reinstating", _("Reinstatement decided")
        REINSTATED = "reinstated", _("Reinstated")
        EXPELLED = "expelled", _("Expelled")
        LEFT = "left", _("Left the market")

    STATE_TONES: dict[str, str] = {
        State.INSOLVENT: "bad",
        State.CURED: "good",
        State.UNDONE: "neutral",
        State.LIQUIDATING: "bad",
        State.DEFAULTED: "bad",
        State.RECOVERING: "warn",
        State.REINSTATING: "info",
        State.REINSTATED: "good",
        State.EXPELLED: "neutral",
        State.LEFT: "neutral",
    }
    CLOSED = (State.CURED, State.UNDONE, State.REINSTATED, State.LEFT)
    # Those in which the member's money goes to the funds first (FR 27).
    AFTER_WATERFALL = (State.RECOVERING, State.REINSTATING, State.EXPELLED)

    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="defaults", verbose_name=_("member")
    )
    ground = models.CharField(_("ground"), max_length=15, choices=Ground.choices)
    state = state_field(_("state"), State, State.INSOLVENT)
    opened_at = models.DateTimeField(_("opened"), default=clock.now)
    margin_call = models.ForeignKey("clearing.MarginCall", models.PROTECT, null=True, related_name="+")
    guarantee_call = models.ForeignKey("defaults.GuaranteeCall", models.PROTECT, null=True, related_name="+")
    missed_at = models.DateTimeField(_("deadline missed"), null=True)
    # The last payment and entry known when the case opened: later ones may have moved money before it.
    last_payment_id = models.BigIntegerField(default=0)
    last_entry_id = models.BigIntegerField(default=0)
    found_mistaken_at = models.DateTimeField(null=True)
    unpaid_margin = money_field(_("margin call unpaid"), default=ZERO)
    unpaid_guarantee = money_field(_("guarantee call unpaid"), default=ZERO)
    # Before force majeure or our downtime moves it: see `timing.check_time`.
    check_at = models.DateTimeField(_("check"), null=True)
    # Set once the check has moved, and the member has been told.
    told_check_at = models.DateTimeField(null=True)
    test = models.JSONField(null=True)
    liquidation_day = models.DateField(_("liquidation day"), null=True)
    waterfall = models.ForeignKey(
        "defaults.Waterfall", models.PROTECT, null=True, related_name="defaults", verbose_name=_("waterfall")
    )
    from_margin = money_field(_("paid from its margin in the waterfall"), default=ZERO)
    decision = models.ForeignKey(
        Decision, models.PROTECT, null=True, related_name="+", verbose_name=_("decision")
    )
    reinstated_on = models.DateField(_("reinstated from"), null=True)

    NAMED_BY = ["member"]

    class Meta:
        verbose_name = _("default")
        verbose_name_plural = _("defaults")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_open_default",
                fields=["member"],
                condition=~models.Q(state__in=["cured", "undone", "reinstated", "left"]),
            )
        ]

    def __str__(self) -> str:
        return f"{self.member}, {formats.day(clock.day_of(self.opened_at))}"

    def get_absolute_url(self) -> str:
        return f"/defaults/{self.pk}/"

    @transition(state, State.INSOLVENT, State.CURED)
    def cure(self, test: Mapping[str, object]) -> None:
        self.test = test

    @transition(state, State.INSOLVENT, State.UNDONE)
    def undo(self) -> None: ...

    @transition(state, State.INSOLVENT, State.LIQUIDATING)
    def liquidate(self, day: date, test: Mapping[str, object] | None) -> None:
        self.liquidation_day, self.test = day, test

    @transition(state, State.LIQUIDATING, State.DEFAULTED)
    def close_out(self, waterfall: Waterfall) -> None:
        self.waterfall = waterfall

    @transition(state, State.DEFAULTED, State.LIQUIDATING)
    def resume_liquidation(self) -> None:
        self.waterfall = None

    @transition(state, State.DEFAULTED, State.RECOVERING)
    def cover(self, from_margin: Decimal) -> None:
        self.from_margin = from_margin

    @transition(state, State.RECOVERING, State.REINSTATING)
    def decide_reinstatement(self, decision: Decision, day: date) -> None:
        self.decision, self.reinstated_on = decision, day

    @transition(state, State.REINSTATING, State.REINSTATED)
    def reinstate(self) -> None: ...

    @transition(state, State.RECOVERING, State.EXPELLED)
    def expel(self, decision: Decision) -> None:
        self.decision = decision

    @transition(state, [State.RECOVERING, State.REINSTATING], State.LEFT)
    def leave(self, decision: Decision) -> None:
        self.decision = decision


class LiquidationOrder(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """An order in the member's name, offered to the trading system (CR 22.4)."""

    class State(models.TextChoices):
        OFFERED = "offered", _("Offered")
        FILLED = "filled", _("Filled")
        REPLACED = "replaced", _("Split or repriced")
        LAPSED = "lapsed", _("Lapsed")

    STATE_TONES = {State.OFFERED: "warn", State.FILLED: "good", State.REPLACED: "neutral"}

    default = models.ForeignKey(Default, models.PROTECT, related_name="orders", verbose_name=_("default"))
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    side = models.CharField(_("side"), max_length=4, choices=Order.Side.choices)
    quantity = models.PositiveBigIntegerField(_("quantity"))
    remaining = models.PositiveBigIntegerField(_("remaining"))
    price = price_field(_("price"))
    working = models.JSONField(null=True)
    placed_at = models.DateTimeField(_("placed"), default=clock.now)
    replaces = models.ForeignKey("self", models.PROTECT, null=True, related_name="parts")
    state = state_field(_("state"), State, State.OFFERED)
    # Not stored: `orders.offered` sets it.
    priority = 0

    class Meta:
        verbose_name = _("liquidation order")
        verbose_name_plural = _("liquidation orders")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"LQ-{self.pk}"

    @property
    def limit_price(self) -> Decimal:
        """With the tick's decimals."""
        return self.series.contract.to_tick(self.price)

    @transition(state, State.OFFERED, State.FILLED)
    def fill(self) -> None:
        self.remaining = 0

    @transition(state, State.OFFERED, State.REPLACED)
    def replace(self) -> None: ...

    @transition(state, State.OFFERED, State.LAPSED)
    def lapse(self) -> None: ...


class _StandingTransfers(models.Manager["TransferredPosition"]):
    def get_queryset(self) -> models.QuerySet["TransferredPosition"]:
        return super().get_queryset().filter(reverses=None, reversal=None)


class TransferredPosition(models.Model):
    """One member's side of a forced transfer, long positive. `default` is set on the defaulter's side."""

    day = models.DateField(_("trading day"), db_index=True)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    default = models.ForeignKey(Default, models.PROTECT, null=True, related_name="transfers")
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    quantity = models.BigIntegerField(_("quantity"))
    price = price_field(_("price"))
    working = models.JSONField(null=True)
    # Set on the opposite row that undoes one, when its day is reopened. `objects` leaves out both.
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")

    objects = _StandingTransfers()

    class Meta:
        ordering = ["-day", "pk"]
        triggers = append_only()

    @property
    def settlement_price(self) -> Decimal:
        return self.series.contract.to_tick(self.price)


class Outage(models.Model):
    """A time in which the futures timetable is known to have stood still."""

    began_at = models.DateTimeField(_("began"))
    ended_at = models.DateTimeField(_("ended"))

    class Meta:
        ordering = ["ended_at"]
