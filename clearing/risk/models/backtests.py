from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.models.fields import price_field
from core import clock
from core.db import state_field


class PastPrice(models.Model):
    """One day of a price history loaded from a file. It plays no part in clearing."""

    history = models.CharField(_("price history"), max_length=40)
    day = models.DateField(_("date"))
    price = price_field(_("price"))

    class Meta:
        verbose_name = _("past price")
        verbose_name_plural = _("past prices")
        ordering = ["history", "-day"]
        constraints = [models.UniqueConstraint(name="one_past_price", fields=["history", "day"])]

    def __str__(self) -> str:
        return f"{self.history} {self.day}"


class BackTest(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class State(models.TextChoices):
        COUNTED = "counted", _("No proposal")
        PROPOSED = "proposed", _("Limit proposed")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")

    STATE_TONES = {"proposed": "warn", "accepted": "good", "declined": "neutral"}

    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    # Empty for the series' own settlement prices.
    history = models.CharField(_("price history"), max_length=40, blank=True)
    ran_at = models.DateTimeField(_("made"), default=clock.now)
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    move_count = models.PositiveIntegerField(_("daily moves"))
    beaten = models.PositiveIntegerField(_("moves above the margin rate"))
    # [[day, price before, price after, loss, margin rate]], as text.
    moves = models.JSONField()
    price_limit: Any = price_field(_("proposed limit, fixed"), null=True, blank=True)
    price_limit_pct: Any = price_field(_("proposed limit, % of the price"), null=True, blank=True)
    beaten_if_accepted = models.PositiveIntegerField(
        _("moves above the proposed rate"), null=True, blank=True
    )
    workings = models.JSONField()
    state = state_field(_("state"), State, State.COUNTED)
    change = models.ForeignKey(
        "limits.LimitDecision",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("decision"),
    )

    class Meta:
        verbose_name = _("back-test")
        verbose_name_plural = _("back-tests")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{_('Back-test')} {self.series}"

    @transition(state, State.COUNTED, State.PROPOSED)
    def propose(self) -> None: ...

    @transition(state, State.PROPOSED, State.ACCEPTED)
    def accept(self, change: Any) -> None:
        self.change = change

    @transition(state, State.PROPOSED, State.DECLINED)
    def decline(self) -> None: ...
