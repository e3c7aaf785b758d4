from datetime import timedelta

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import append_only, state_field

# A gateway that is killed can't say so.
_LONGEST_SILENCE = timedelta(seconds=20)


class Link(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One FIX session with a trade capture service."""

    class State(models.TextChoices):
        DOWN = "down", _("No connection")
        CATCHING_UP = "catching_up", _("Catching up")
        UP = "up", _("Connected")
        RETIRED = "retired", _("Retired")

    name = models.CharField(_("FIX session"), max_length=200, unique=True)
    expected_from = models.DateField(_("in use from"), default=clock.today)
    since = models.DateTimeField(_("in this state since"), default=clock.now)
    seen_at = models.DateTimeField(_("gateway last seen"), default=clock.now)
    cause = models.JSONField(_("cause"), null=True)
    state = state_field(_("state"), State, State.DOWN)

    class Meta:
        verbose_name = _("FIX link")
        verbose_name_plural = _("FIX links")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_abandoned(self) -> bool:
        return self.state != self.State.RETIRED and abs(clock.now() - self.seen_at) > _LONGEST_SILENCE

    @property
    def real_state(self) -> "Link.State":
        return self.State.DOWN if self.is_abandoned else self.State(self.state)

    @transition(state, State.DOWN, State.CATCHING_UP)
    def log_on(self) -> None:
        self.since, self.cause = clock.now(), None

    @transition(state, State.CATCHING_UP, State.UP)
    def catch_up(self) -> None:
        self.since = clock.now()

    @transition(state, [State.CATCHING_UP, State.UP], State.DOWN)
    def lose(self) -> None:
        self.since = clock.now()

    @transition(state, State.DOWN, State.RETIRED)
    def retire(self) -> None:
        self.since, self.cause = clock.now(), None

    @transition(state, State.RETIRED, State.DOWN)
    def bring_back(self) -> None:
        self.since, self.expected_from = clock.now(), clock.today()


class HeardDay(models.Model):
    """After this day's close, all that the link had sent was found to be stored."""

    link = models.ForeignKey(Link, models.PROTECT, related_name="heard_days", db_index=False)
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_heard_day", fields=["link", "day"])]


class Arrival(models.Model):
    """A report that QuickFIX has counted as received. It is kept until it has been answered."""

    link = models.ForeignKey(Link, models.PROTECT, related_name="arrivals", db_index=False)
    message = models.BinaryField()


class Report(models.Model):
    """A trade capture report and what came of it. One that comes again adds no row."""

    class Action(models.TextChoices):
        NEW = "new", _("New trade")
        CANCEL = "cancel", _("Cancellation")
        CORRECT = "correct", _("Correction")

    link = models.ForeignKey(Link, models.PROTECT, related_name="reports", verbose_name=_("FIX link"))
    received_at = models.DateTimeField(_("received"), default=clock.now, db_index=True)
    report_id = models.CharField(_("report id"), max_length=64, db_index=True, db_collation="C")
    action = models.CharField(_("kind"), max_length=7, choices=Action.choices, blank=True)
    trade_id = models.CharField(_("trade id"), max_length=64, db_index=True, db_collation="C")
    # The id of the trade that an accepted cancellation or correction has undone.
    undoes = models.CharField(_("cancelled trade"), max_length=64, blank=True, db_collation="C")
    accepted = models.BooleanField(_("accepted"))
    cause = models.JSONField(_("cause"), null=True)
    message = models.TextField(_("FIX message"))
    digest = models.CharField(max_length=64, db_collation="C")

    class Meta:
        verbose_name = _("FIX report")
        verbose_name_plural = _("FIX reports")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(name="one_fix_report", fields=["digest", "accepted", "link"])]
        indexes = [
            models.Index(name="fix_undoing", fields=["undoes"], condition=~models.Q(undoes="")),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return self.report_id or "—"
