import pgtrigger
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import state_field
from members.models import User


class Approval(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class State(models.TextChoices):
        PENDING = "pending", _("Awaiting approval")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    key = models.CharField(_("key"), max_length=100, unique=True)
    kind = models.CharField(_("kind"), max_length=40)
    terms = models.JSONField(blank=True)
    effect = models.JSONField()
    reason = models.CharField(_("reason"), max_length=300)
    prepared_by = models.ForeignKey(
        "members.User", models.PROTECT, related_name="+", verbose_name=_("prepared by")
    )
    prepared_at = models.DateTimeField(_("prepared"), default=clock.now)
    decided_by = models.ForeignKey(
        "members.User", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decided by")
    )
    decided_at = models.DateTimeField(_("decided"), null=True, blank=True)
    state = state_field(_("state"), State, State.PENDING)
    # Made by an administrator with no second person, before the portal went live.
    alone = models.BooleanField(default=False, db_default=False)

    class Meta:
        verbose_name = _("approval")
        verbose_name_plural = _("approvals")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                name="four_eyes",
                condition=~models.Q(state="approved")
                | models.Q(alone=True)
                | models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("prepared_by")),
            )
        ]
        triggers = [
            pgtrigger.ReadOnly(
                name="terms_are_fixed", fields=["kind", "terms", "effect", "reason", "prepared_by"]
            ),
            pgtrigger.Trigger(
                name="alone_only_in_set_up",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert | pgtrigger.UpdateOf("alone", "state"),
                condition=pgtrigger.Q(new__alone=True),
                func="""
                    IF NOT EXISTS (SELECT FROM core_setup WHERE went_live_at IS NULL) THEN
                        RAISE EXCEPTION 'The portal is live, so a second person must approve';
                    END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"№ {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("admin:approvals_approval_change", args=[self.pk])

    @transition(state, State.PENDING, State.APPROVED)
    def approve(self, user: User) -> None:
        self._decide(user)

    @transition(state, State.PENDING, State.REJECTED)
    def reject(self, user: User) -> None:
        self._decide(user)

    @transition(state, State.PENDING, State.WITHDRAWN)
    def withdraw(self, user: User) -> None:
        self._decide(user)

    def _decide(self, user: User) -> None:
        self.decided_by, self.decided_at = user, clock.now()
