from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from clearing.transfers.models import Destination
from core import clock, deadlines
from core.db import state_field
from core.due import Due
from core.models import Decision
from core.rules.text import Input, Words
from members.paperwork.models import DRAFT_LABEL, Paper


class Departure(Paper, Due):
    """Leaving the derivatives market, and the refunds that follow (CR 20.4, FR 33)."""

    PREFIX = "LV"
    PAGE = "admission:departure"
    CLAUSE = "FR 33"
    STATE_TONES = {**Paper.STATE_TONES, "decided": "warn", "refunded": "good"}

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        SUBMITTED = "submitted", _("Before the Council")
        DECIDED = "decided", _("Refunds due")
        REFUNDED = "refunded", _("Refunded")
        REFUSED = "refused", _("Refused")
        CANCELLED = "cancelled", _("Cancelled")

    OPEN = (State.DRAFT, State.SUBMITTED, State.DECIDED)

    destination = models.CharField(
        _("pay to"), max_length=4, choices=Destination.choices, default=Destination.BANK
    )
    decision = models.ForeignKey(
        Decision, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decision")
    )
    due_at = models.DateTimeField(_("refunds due by"), null=True, blank=True)
    refunds = models.ManyToManyField("transfers.TransferOrder", related_name="+", blank=True)
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("request to leave")
        verbose_name_plural = _("requests to leave")

    @property
    def running_since(self) -> datetime:
        return clock.at(self.decision.decided_on) if self.decision else self.prepared_at

    @property
    def is_overdue(self) -> bool:
        return self.state == self.State.DECIDED and self.is_late(clock.now())

    def wording(self) -> Words:
        return _(
            "Please end our membership of the derivatives market, and return our margin and contributions."
        )

    def particulars(self) -> list[Input]:
        decided = [(_("Decision"), str(self.decision)), (_("Refunds due by"), self.deadline)]
        return [(_("Pay to"), Destination(self.destination).label), *(decided if self.decision else [])]

    @transition(state, State.DRAFT, State.SUBMITTED)
    def submit(self) -> None: ...

    @transition(state, State.SUBMITTED, State.DECIDED)
    def decide(self, decision: Decision, due_at: datetime) -> None:
        self.decision, self.due_at = decision, due_at
        self.working_days = deadlines.working_days_until(due_at, self.running_since)

    @transition(state, State.DECIDED, State.REFUNDED)
    def complete(self) -> None:
        self.reason = None

    @transition(state, State.REFUNDED, State.DECIDED)
    def reopen(self) -> None: ...

    @transition(state, State.SUBMITTED, State.REFUSED)
    def refuse(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(state, [State.DRAFT, State.SUBMITTED], State.CANCELLED)
    def cancel(self) -> None: ...
