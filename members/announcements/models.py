from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, texts
from core.db import state_field


class Announcement(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """Never edited, as notice runs from what was published: withdraw it and publish another."""

    class Kind(models.TextChoices):
        RULES = "rules", _("Change to the rules")
        FUNDS = "funds", _("Change to the funds")
        GENERAL = "general", _("General news")
        FORCE_MAJEURE = "force_majeure", _("Force majeure")

    class State(models.TextChoices):
        PUBLISHED = "published", _("Published")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    STATE_TONES = {"published": "good"}

    key = models.CharField(_("key"), max_length=100, unique=True)
    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    title = models.JSONField(_("title"))
    body = models.JSONField(_("message"))
    clause = models.CharField(_("clause"), max_length=60, blank=True)
    effective_on = models.DateField(_("in force from"), null=True, blank=True)
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decision")
    )
    is_public = models.BooleanField(_("public"), default=True)
    published_at = models.DateTimeField(_("published"), default=clock.now)
    state = state_field(_("state"), State, State.PUBLISHED)

    class Meta:
        verbose_name = _("announcement")
        verbose_name_plural = _("announcements")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return texts.show(self.title)

    def get_absolute_url(self) -> str:
        return reverse("announcements:announcement", args=[self.pk])

    @transition(state, State.PUBLISHED, State.WITHDRAWN)
    def withdraw(self) -> None: ...


class ForceMajeureNotice(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A member's notice that it can't pay (CR 30.2). Once accepted, it moves only its own deadlines."""

    class State(models.TextChoices):
        GIVEN = "given", _("Awaiting the exchange's decision")
        ACCEPTED = "accepted", _("Accepted")
        REFUSED = "refused", _("Refused")

    STATE_TONES = {"given": "warn", "accepted": "good"}

    key = models.CharField(_("key"), max_length=100)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    began_at = models.DateTimeField(_("began"))
    expected_end = models.DateTimeField(_("expected to end"))
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    end_recorded_at = models.DateTimeField(null=True, editable=False)
    description = models.TextField(_("description"), max_length=2000)
    evidence = models.TextField(_("evidence"), max_length=2000, blank=True)
    given_at = models.DateTimeField(_("handed in"), default=clock.now)
    state = state_field(_("state"), State, State.GIVEN)

    class Meta:
        verbose_name = _("notice of force majeure")
        verbose_name_plural = _("members' notices of force majeure")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(name="force_majeure_key_per_member", fields=["member", "key"])]

    def __str__(self) -> str:
        return f"FM-{self.pk or 0:06d}"

    def get_absolute_url(self) -> str:
        return reverse("announcements:own_force_majeure", args=[self.pk])

    @transition(state, State.GIVEN, State.ACCEPTED)
    def accept(self) -> None: ...

    @transition(state, State.GIVEN, State.REFUSED)
    def refuse(self) -> None: ...
