from datetime import datetime
from decimal import Decimal
from typing import ClassVar

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.models.fields import UNCHECKED
from clearing.rules.initial_margin import StoredModel
from core import clock, formats
from core.db import state_field


class CompleteDay(models.Model):
    """Staff or the trading system have declared that all of this day's trades are in."""

    day = models.DateField(_("trading day"), unique=True)
    declared_at = models.DateTimeField(_("declared"), default=clock.now)

    def __str__(self) -> str:
        return formats.day(self.day)


class _Standing(models.Manager["Session"]):
    def get_queryset(self) -> models.QuerySet["Session"]:
        return super().get_queryset().exclude(state=Session.State.REPLACED)


class Session(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One day's clearing (CR 18). From `priced` to `completed` is one transaction, so no one sees a half.

    A day that is reopened gets a new session, with the next `revision`. `objects` leaves out the old one.
    """

    class State(models.TextChoices):
        PLANNED = "planned", _("Planned")
        REQUESTED = "requested", _("Requested by staff")
        REOPENED = "reopened", _("Reopened")
        PRICED = "priced", _("Prices set")
        MARKED = "marked", _("Positions marked to market")
        SETTLED = "settled", _("Money moved")
        COMPLETED = "completed", _("Completed")
        REPLACED = "replaced", _("Replaced")

    STATE_TONES = {"reopened": "bad", "replaced": "neutral"}

    day = models.DateField(_("trading day"), db_index=True)
    revision = models.PositiveSmallIntegerField(_("revision"), default=1)
    state = state_field(_("state"), State, State.PLANNED)
    requested_at = models.DateTimeField(_("requested"), null=True)
    completed_at = models.DateTimeField(_("completed"), null=True)
    # The MarginModel that it used, so that each margin can be explained later with that day's rates.
    margin_model = models.JSONField(default=dict)
    # By member code: margin paid in since the day's first session, which this one leaves out of account.
    paid_since = models.JSONField(default=dict)
    replaced_at = models.DateTimeField(_("replaced"), null=True)
    # Once it is replaced: how far the feed had got, so that its certificates go on listing their own trades.
    last_submission = models.ForeignKey("clearing.Submission", models.DO_NOTHING, null=True, **UNCHECKED)

    objects: ClassVar[_Standing] = _Standing()
    with_replaced: ClassVar[models.Manager["Session"]] = models.Manager()

    class Meta:
        verbose_name = _("clearing session")
        verbose_name_plural = _("clearing sessions")
        ordering = ["-day"]
        constraints = [
            models.UniqueConstraint(
                name="one_session_per_day", fields=["day"], condition=~models.Q(state="replaced")
            )
        ]
        triggers = [
            pgtrigger.Trigger(
                name="completed_is_final",
                when=pgtrigger.Before,
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__state__in=["completed", "replaced"]),
                func="""
                    IF TG_OP = 'UPDATE' AND OLD.state = 'completed' AND NEW.state = 'replaced'
                       AND to_jsonb(NEW) - ARRAY['state', 'replaced_at', 'last_submission_id']
                         = to_jsonb(OLD) - ARRAY['state', 'replaced_at', 'last_submission_id'] THEN
                        RETURN NEW;
                    END IF;
                    RAISE EXCEPTION 'A completed session can only be replaced';
                """,
            )
        ]

    def __str__(self) -> str:
        return formats.day(self.day)

    @property
    def key(self) -> str:
        """The key of its variation margin in the ledger. Those of its other entries begin with it."""
        return f"session:{self.day}" if self.revision == 1 else f"session:{self.day}#{self.revision}"

    @property
    def first_completed_at(self) -> datetime | None:
        """When the day was first cleared. Clearing it again does not move the moment that it describes."""
        first = self if self.revision == 1 else Session.with_replaced.get(day=self.day, revision=1)
        return first.completed_at

    def paid_since_by(self, code: str) -> Decimal:
        return Decimal(self.paid_since.get(code, 0))

    @transition(state, State.PLANNED, State.REQUESTED)
    def request(self) -> None:
        self.requested_at = clock.now()

    @transition(state, State.REQUESTED, State.PLANNED)
    def withdraw_request(self) -> None:
        self.requested_at = None

    @transition(state, [State.PLANNED, State.REQUESTED, State.REOPENED], State.PRICED)
    def set_prices(self, paid_since: dict[str, Decimal] | None = None) -> None:
        self.paid_since = {code: f"{amount:.2f}" for code, amount in (paid_since or {}).items()}

    @transition(state, State.PRICED, State.MARKED)
    def mark(self) -> None: ...

    @transition(state, State.MARKED, State.SETTLED)
    def settle(self) -> None: ...

    @transition(state, State.SETTLED, State.COMPLETED)
    def complete(self, margin_model: StoredModel) -> None:
        self.margin_model = margin_model
        self.completed_at = clock.now()

    @transition(state, State.COMPLETED, State.REPLACED)
    def replace(self, last_submission_id: int | None) -> None:
        self.replaced_at, self.last_submission_id = clock.now(), last_submission_id
