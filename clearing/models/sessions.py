from typing import Any

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, formats
from core.db import state_field


class CompleteDay(models.Model):
    """Staff or the trading system have declared that all of this day's trades are in."""

    day = models.DateField(_("trading day"), unique=True)
    declared_at = models.DateTimeField(_("declared"), default=clock.now)

    def __str__(self) -> str:
        return formats.day(self.day)


class Session(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One day's clearing (CR 18). From `priced` to `completed` is one transaction, so no one sees a half."""

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        REQUESTED = "requested", _("Requested by staff")
        PRICED = "priced", _("Prices set")
        MARKED = "marked", _("Positions marked to market")
        SETTLED = "settled", _("Money moved")
        COMPLETED = "completed", _("Completed")

    day = models.DateField(_("trading day"), unique=True)
    state = state_field(_("state"), State, State.PLANNED)
    requested_at = models.DateTimeField(_("requested"), null=True)
    completed_at = models.DateTimeField(_("completed"), null=True)
    # The MarginModel that it used, so that each margin can be explained later with that day's rates.
    margin_model = models.JSONField(default=dict)

    class Meta:
        verbose_name = _("clearing session")
        verbose_name_plural = _("clearing sessions")
        ordering = ["-day"]
        triggers = [
            pgtrigger.Protect(
                name="completed_is_final",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__state="completed"),
            )
        ]

    def __str__(self) -> str:
        return formats.day(self.day)

    @transition(state, State.PLANNED, State.REQUESTED)
    def request(self) -> None:
        self.requested_at = clock.now()

    @transition(state, State.REQUESTED, State.PLANNED)
    def withdraw_request(self) -> None:
        self.requested_at = None

    @transition(state, [State.PLANNED, State.REQUESTED], State.PRICED)
    def set_prices(self) -> None: ...

    @transition(state, State.PRICED, State.MARKED)
    def mark(self) -> None: ...

    @transition(state, State.MARKED, State.SETTLED)
    def settle(self) -> None: ...

    @transition(state, State.SETTLED, State.COMPLETED)
    def complete(self, margin_model: dict[str, Any]) -> None:
        self.margin_model = margin_model
        self.completed_at = clock.now()
