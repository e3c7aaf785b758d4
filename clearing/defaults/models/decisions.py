"""What the Board and the Council decide about the market as a whole (CR 25, 28; FR 8)."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, formats
from core.db import append_only, money_field, state_field


class TradingHalt(models.Model):
    """The Board's suspension of trading in one series or, with no series, in all (CR 11.5, 25.1)."""

    series = models.ForeignKey(
        "clearing.Series", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("series")
    )
    starts_at = models.DateTimeField(_("from"))
    ends_at = models.DateTimeField(_("until"), null=True, blank=True)
    reason = models.CharField(_("reason"), max_length=300)
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )

    class Meta:
        verbose_name = _("suspension of trading")
        verbose_name_plural = _("suspensions of trading")
        ordering = ["-starts_at", "-pk"]

    def __str__(self) -> str:
        return f"{self.series or _('All series')}, {formats.moment(self.starts_at)}"


class EarlyEnd(models.Model):
    """The Council's ending of a series, with a final session on `day` (CR 25.2)."""

    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    day = models.DateField(_("final session"))
    planned_date = models.DateField(_("former execution date"))
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )

    class Meta:
        verbose_name = _("early end of a series")
        verbose_name_plural = _("series ended early")
        ordering = ["-pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.series}, {formats.day(self.day)}"


class ReserveContribution(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A one-off sum that the Council decided, or a month's part of the futures fees (FR 8)."""

    class State(models.TextChoices):
        ANNOUNCED = "announced", _("Announced")
        PAID = "paid", _("Paid")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    amount = money_field(_("amount"))
    day = models.DateField(_("date"))
    decision = models.OneToOneField(
        "core.Decision", models.PROTECT, null=True, related_name="+", verbose_name=_("decision")
    )
    announcement = models.OneToOneField(
        "announcements.Announcement", models.PROTECT, null=True, related_name="+"
    )
    month = models.DateField(_("month"), null=True, unique=True)
    fees = money_field(_("futures fees"), null=True)
    working = models.JSONField(null=True)
    state = state_field(_("state"), State, State.ANNOUNCED)

    class Meta:
        verbose_name = _("contribution to the reserve fund")
        verbose_name_plural = _("contributions to the reserve fund")
        ordering = ["-day", "-pk"]

    def __str__(self) -> str:
        return f"{formats.tenge(self.amount)}, {formats.day(self.day)}"

    @transition(state, State.ANNOUNCED, State.PAID)
    def pay(self) -> None: ...

    @transition(state, State.ANNOUNCED, State.WITHDRAWN)
    def withdraw(self) -> None: ...


class ExchangePenalty(models.Model):
    """A penalty that the exchange paid a member, within the cap of CR 28."""

    key = models.CharField(max_length=200, unique=True)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    breach_on = models.DateField(_("day of the breach"))
    paid_on = models.DateField(_("paid on"), default=clock.today)
    claimed = money_field(_("penalty claimed"))
    amount = money_field(_("paid"))
    working = models.JSONField()

    class Meta:
        verbose_name = _("penalty paid by the exchange")
        verbose_name_plural = _("penalties paid by the exchange")
        ordering = ["-pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.member} {formats.tenge(self.amount)}"
