from datetime import datetime
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import state_field


class Drill(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Queued")
        PLAYING = "playing", _("Playing")
        HELD = "held", _("All expectations held")
        DIFFERED = "differed", _("Some expectations did not hold")
        BROKEN = "broken", _("Could not be played")

    STATE_TONES = {
        State.QUEUED: "info",
        State.PLAYING: "info",
        State.HELD: "good",
        State.DIFFERED: "bad",
        State.BROKEN: "bad",
    }
    UNFINISHED = (State.QUEUED, State.PLAYING)

    file_name = models.CharField(_("file"), max_length=200)
    title = models.CharField(_("title"), max_length=300, blank=True)
    content = models.BinaryField()
    requested_by = models.CharField(_("requested by"), max_length=150)
    requested_at = models.DateTimeField(_("requested"), default=clock.now)
    state = state_field(_("state"), State, State.QUEUED)
    attempts = models.PositiveSmallIntegerField(default=0)
    # When the timetable takes the drill for lost, and queues it again. Empty once it has finished.
    retry_at = models.DateTimeField(null=True)
    # As `rehearse --json` prints them.
    outcomes = models.JSONField(default=list)
    error = models.JSONField(null=True)

    class Meta:
        verbose_name = _("drill")
        verbose_name_plural = _("drills")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title or self.file_name

    @transition(state, State.QUEUED, State.PLAYING)
    def start(self, retry_at: datetime) -> None:
        self.attempts += 1
        self.retry_at = retry_at

    @transition(state, State.PLAYING, State.QUEUED)
    def requeue(self) -> None: ...

    @transition(state, list(UNFINISHED), State.HELD)
    def hold(self, outcomes: list[dict[str, Any]]) -> None:
        self.outcomes, self.retry_at = outcomes, None

    @transition(state, list(UNFINISHED), State.DIFFERED)
    def differ(self, outcomes: list[dict[str, Any]]) -> None:
        self.outcomes, self.retry_at = outcomes, None

    @transition(state, list(UNFINISHED), State.BROKEN)
    def fail(self, error: Any) -> None:
        self.error, self.retry_at = error, None
