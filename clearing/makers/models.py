from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.makers.rules.fees import share_pct
from clearing.rules.contract import plain
from core import calendar, clock, formats
from core.db import append_only, state_field
from core.models import Decision


def _decision(**options: Any) -> Any:
    options.setdefault("verbose_name", _("decision"))
    return models.ForeignKey("core.Decision", models.PROTECT, related_name="+", **options)


class Condition(models.TextChoices):
    NORMAL = "normal", _("Normal")
    VOLATILE = "volatile", _("Volatile")


class OfMaker(models.Model):
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.member.code}, {self.series}"


class Appointment(OfMaker):
    """Both days are included. With no last day it lasts as long as the series trades."""

    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), null=True, blank=True)
    decision = _decision()

    class Meta:
        verbose_name = _("market maker")
        verbose_name_plural = _("market makers")
        ordering = ["-pk"]


class _StandingReports(models.Manager["DailyReport"]):
    def get_queryset(self) -> models.QuerySet["DailyReport"]:
        replaced = DailyReport.with_replaced.exclude(replaces=None).values("replaces")
        return super().get_queryset().exclude(pk__in=replaced)


class DailyReport(OfMaker):
    day = models.DateField(_("trading day"))
    market = models.CharField(_("market state"), max_length=8, choices=Condition.choices)
    trading_time = models.DurationField(_("trading time"))
    complied_time = models.DurationField(_("time in compliance"))
    discount_pct = models.DecimalField(_("discount, %"), max_digits=9, decimal_places=6)
    working = models.JSONField()
    # What was required that day: [{"label", "value"}].
    requirements = models.JSONField()
    # [{"start", "end", "faults": [{"code", "text"}]}]
    gaps = models.JSONField()
    # The report that was made before the day was cleared again.
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")

    objects = _StandingReports()
    with_replaced = models.Manager()

    class Meta:
        verbose_name = _("market maker's report")
        verbose_name_plural = _("market makers' reports")
        ordering = ["-day", "-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_maker_report", fields=["day", "member", "series", "replaces"], nulls_distinct=False
            )
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{super().__str__()}, {formats.day(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("makers:report", args=[self.pk])

    @property
    def discount(self) -> Decimal:
        return plain(self.discount_pct)

    @property
    def complied_pct(self) -> Decimal:
        return share_pct(self.complied_time, self.trading_time)


class VolatilityApplication(FSMModelMixin, ConcurrentTransitionMixin, OfMaker):
    class State(models.TextChoices):
        SUBMITTED = "submitted", _("Before the Board")
        GRANTED = "granted", _("Granted")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    STATE_TONES = {"submitted": "warn", "granted": "good", "declined": "bad"}

    reason = models.CharField(_("reason"), max_length=500, blank=True)
    made_at = models.DateTimeField(_("made"), default=clock.now)
    # As they stood when it was made: [{"name", "figure", "threshold", "met", "working"}].
    tests = models.JSONField()
    decision = _decision(null=True, blank=True)
    state = state_field(_("state"), State, State.SUBMITTED)

    class Meta:
        verbose_name = _("application for a volatile market")
        verbose_name_plural = _("applications for a volatile market")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_open_volatility_application",
                fields=["member", "series"],
                condition=models.Q(state="submitted"),
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("makers:application", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return bool(self.state == self.State.SUBMITTED)

    @property
    def meets_a_test(self) -> bool:
        return any(test["met"] for test in self.tests)

    @transition(state, State.SUBMITTED, State.GRANTED)
    def grant(self, decision: Decision) -> None:
        self.decision = decision

    @transition(state, State.SUBMITTED, State.DECLINED)
    def decline(self, decision: Decision) -> None:
        self.decision = decision

    @transition(state, State.SUBMITTED, State.WITHDRAWN)
    def withdraw(self) -> None: ...


class MarketState(models.Model):
    """The Board's word on a series, which stands until its next (MM 3). It names no member."""

    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    market = models.CharField(_("market state"), max_length=8, choices=Condition.choices)
    valid_from = models.DateField(_("in force from"))
    decision = _decision()
    announcement = models.ForeignKey("announcements.Announcement", models.PROTECT, related_name="+")

    class Meta:
        verbose_name = _("market state")
        verbose_name_plural = _("market states")
        ordering = ["-valid_from", "-pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.series}, {formats.day(self.valid_from)}"

    @property
    def publish_by(self) -> date:
        """MM 3.4."""
        return calendar.next_working_day(self.decision.decided_on)

    @property
    def published_late(self) -> bool:
        return clock.day_of(self.announcement.published_at) > self.publish_by


class FeeBill(models.Model):
    """A member's fees are invoiced from the start of `last_day`'s month up to that day."""

    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+")
    last_day = models.DateField()
    invoice = models.OneToOneField("members.Invoice", models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(name="one_fee_bill", fields=["last_day", "member"])]
        triggers = append_only()
