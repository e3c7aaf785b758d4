"""What the funds paid for a day's defaulters, and what has come back (FR 20-27)."""

from datetime import date, datetime
from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, deadlines, formats
from core.db import append_only, money_field, state_field
from core.due import Due
from core.rule_settings import END_OF_DAY
from core.rules.money import ZERO


class Waterfall(FSMModelMixin, ConcurrentTransitionMixin, Due):
    """For all the defaulters of one liquidation day."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        DRAWN = "drawn", _("Waiting for the defaulters to restore")
        RESTORED = "restored", _("No guarantee call was needed")
        CALLED = "called", _("Guarantee calls sent")

    DUE_FIELD = "restore_by"
    HOUR = END_OF_DAY

    day = models.DateField(_("liquidation day"), unique=True)
    state = state_field(_("state"), State, State.PLANNED)
    reserve_balance = money_field(_("reserve fund after the session"), default=ZERO)
    reserve_cap = money_field(_("most that the reserve fund may pay"), default=ZERO)
    # The business date, which is before `ran_at` where downtime was caught up.
    run_day = models.DateField(null=True)
    ran_at = models.DateTimeField(_("run"), null=True)
    restore_by = models.DateTimeField(null=True)

    class Meta:
        verbose_name = _("waterfall")
        verbose_name_plural = _("waterfalls")

    def __str__(self) -> str:
        return formats.day(self.day)

    @property
    def running_since(self) -> datetime:
        return self.ran_at or clock.at(self.day)

    @property
    def parties(self) -> list[int]:
        return [case.member_id for case in self.defaults.all()]

    @property
    def restore_deadline(self) -> datetime | None:
        """None before the waterfall has run."""
        return self.deadline

    @transition(state, State.PLANNED, State.DRAWN)
    def run(self, day: date, restore_by: datetime) -> None:
        self.run_day, self.ran_at, self.restore_by = day, clock.now(), restore_by
        self.working_days = deadlines.working_days_until(restore_by)

    @transition(state, State.DRAWN, State.RESTORED)
    def close(self) -> None: ...

    @transition(state, State.DRAWN, State.CALLED)
    def call_members(self) -> None: ...


class Cover(models.Model):
    """How a defaulter's debt in one contract type was met, after its margin."""

    default = models.ForeignKey("defaults.Default", models.PROTECT, related_name="covers")
    fund = models.CharField(_("contract type"), max_length=20, db_collation="C")
    debt = money_field(_("debt"))
    own = money_field(_("own contribution"))
    members = money_field(_("other members' contributions"))
    reserve = money_field(_("reserve fund"))
    working = models.JSONField()

    class Meta:
        ordering = ["fund"]
        triggers = append_only()

    @property
    def covered(self) -> Decimal:
        return self.own + self.members + self.reserve

    @property
    def uncovered(self) -> Decimal:
        return self.debt - self.covered


class Draw(models.Model):
    """What a waterfall took from one member's contribution."""

    waterfall = models.ForeignKey(Waterfall, models.PROTECT, related_name="draws")
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    fund = models.CharField(_("contract type"), max_length=20, db_collation="C")
    amount = money_field(_("drawn"))
    restored = money_field(_("restored"), default=ZERO)
    working = models.JSONField()

    class Meta:
        ordering = ["-waterfall_id", "pk"]
        constraints = [
            models.UniqueConstraint(name="one_draw", fields=["waterfall", "member", "fund"]),
            models.CheckConstraint(
                name="restored_within_draw", condition=models.Q(restored__lte=models.F("amount"))
            ),
        ]

    @property
    def outstanding(self) -> Decimal:
        return self.amount - self.restored


class Repayment(models.Model):
    """What one use of a defaulter's margin gave back to the funds."""

    default = models.ForeignKey("defaults.Default", models.PROTECT, related_name="repayments")
    at = models.DateTimeField(_("time"), default=clock.now)
    # When the money reached the bank, if that is known apart from `at`.
    paid_at = models.DateTimeField(null=True)
    reserve = money_field(_("reserve fund"))
    members = money_field(_("other members' contributions"))
    own = money_field(_("own contribution"))

    class Meta:
        ordering = ["pk"]
        triggers = append_only()


class Restoration(models.Model):
    """One draw's part of a repayment. `to_margin` is the part that would have overfilled the contribution."""

    repayment = models.ForeignKey(Repayment, models.PROTECT, related_name="restorations")
    draw = models.ForeignKey(Draw, models.PROTECT, related_name="restorations")
    amount = money_field(_("amount"))
    to_margin = money_field(_("of which to margin"))
    working = models.JSONField()

    class Meta:
        ordering = ["-pk"]
        triggers = append_only()
