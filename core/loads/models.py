from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, texts
from core.db import state_field
from core.files.faults import FaultyRows
from core.loads.kinds import KINDS, Tally
from core.refusals import Refusal
from core.rules.text import Words


class Load(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One file's way in. It becomes `loaded` in the transaction that stores its rows."""

    class State(models.TextChoices):
        CHECKING = "checking", _("Being checked")
        PREVIEWED = "previewed", _("Awaiting confirmation")
        LOADING = "loading", _("Being loaded")
        LOADED = "loaded", _("Loaded")
        REFUSED = "refused", _("Refused")
        DISCARDED = "discarded", _("Discarded")
        FAILED = "failed", _("Failed")

    RUNNING = (State.CHECKING, State.LOADING)
    UNFINISHED = (*RUNNING, State.PREVIEWED)
    STATE_TONES = {"checking": "info", "previewed": "warn"}

    kind = models.CharField(_("kind of file"), max_length=40)
    name = models.CharField(_("file"), max_length=200)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField("SHA-256", max_length=64)
    options = models.JSONField(default=dict)
    sender = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("sent by")
    )
    state = state_field(_("state"), State, State.CHECKING)
    received_at = models.DateTimeField(_("received"), default=clock.now)
    changed_at = models.DateTimeField(default=clock.now)
    confirm_by = models.DateTimeField(_("confirm by"), null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    rows_read = models.PositiveIntegerField(_("rows read"), default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    stored = models.PositiveIntegerField(_("new rows"), null=True)
    known = models.PositiveIntegerField(_("rows already known"), null=True)
    facts = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    first_rows = models.JSONField(default=list)
    code = models.CharField(max_length=80, blank=True)
    reason = models.JSONField(_("reason"), null=True)
    faults = models.JSONField(default=list)

    class Meta:
        verbose_name = _("file load")
        verbose_name_plural = _("file loads")
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state"])]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("admin:loads_load_change", args=[self.pk])

    @property
    def kind_label(self) -> Words:
        return KINDS[self.kind].label if self.kind in KINDS else self.kind

    @property
    def is_from_member(self) -> bool:
        return self.kind in KINDS and KINDS[self.kind].for_members

    @transition(state, State.CHECKING, State.PREVIEWED)
    def show_preview(self, tally: Tally, first_rows: list[list[str]], confirm_by: Any) -> None:
        self._count(tally)
        self.first_rows, self.confirm_by = first_rows, confirm_by

    @transition(state, State.PREVIEWED, State.LOADING)
    def confirm(self) -> None:
        self.changed_at, self.confirm_by = clock.now(), None
        self.attempts = self.rows_read = self.percent = 0

    @transition(state, State.LOADING, State.LOADED)
    def finish(self, tally: Tally) -> None:
        self._count(tally)
        self._end()

    @transition(state, list(RUNNING), State.REFUSED)
    def refuse(self, refusal: Refusal) -> None:
        self.faults = refusal.stored() if isinstance(refusal, FaultyRows) else []
        self._give_up(refusal.code, refusal.text)

    @transition(state, list(UNFINISHED), State.DISCARDED)
    def discard(self, reason: Words) -> None:
        self._give_up("discarded", reason)

    @transition(state, list(RUNNING), State.FAILED)
    def fail(self, reason: Words) -> None:
        self._give_up("failed", reason)

    def _count(self, tally: Tally) -> None:
        self.stored, self.known = tally.stored, tally.known
        self.rows_read, self.percent = tally.stored + tally.known, 100
        self.facts = [[texts.store(label), texts.store(value)] for label, value in tally.facts]
        self.warnings = [texts.store(warning) for warning in tally.warnings]

    def _give_up(self, code: str, reason: Words) -> None:
        self.code, self.reason, self.stored, self.known, self.facts = (
            code,
            texts.store(reason),
            None,
            None,
            [],
        )
        self._end()

    def _end(self) -> None:
        self.changed_at, self.confirm_by = clock.now(), None
        self.parts.all().delete()


class Part(models.Model):
    """A compressed piece of a file that is not yet loaded. Web and workers share no disk."""

    load = models.ForeignKey(Load, models.CASCADE, related_name="parts")
    data = models.BinaryField()
