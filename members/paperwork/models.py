from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, can_proceed
from django_stubs_ext import StrOrPromise

from core import clock, texts
from core.refusals import Refusal
from core.roles import Role
from core.rules.text import Input, Text, Value, Words
from members.models import User

DRAFT = "draft"
DRAFT_LABEL = _("Awaiting signature")


@dataclass(frozen=True)
class Lines:
    """The table of a form. A cell is anything that `core.texts.show` takes."""

    title: Words
    headers: Sequence[Words]
    rows: Sequence[Sequence[Value]]


def _person(label: StrOrPromise) -> Any:
    return models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label
    )


def name_of(user: User | None) -> str:
    return (user.get_full_name() or user.username) if user else ""


def appendix(number: int) -> Text:
    return Text(_("Appendix %(number)s to the clearing rules"), number=number)


class Paper(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A member's request. Its content never changes, so what is signed is what was seen.

    A subclass has a `state` that starts as DRAFT and a `cancel` transition. Its `particulars`, `lines` and
    `wording` are all that its page, its signing page, its PDF and the staff site show of it.
    """

    PREFIX: ClassVar[str]
    # The name of its page; "_sign", "_cancel" and "_pdf" lead to the others.
    PAGE: ClassVar[str]
    CLAUSE: ClassVar[str]
    # The paper form that it replaces.
    FORM: ClassVar[Words] = ""
    # Appendices 2 and 4 carry the signatures of both the head and the chief accountant.
    TWO_SIGNATURES: ClassVar[bool] = False
    # What `particulars` and `lines` read, as paths for `prefetch_related`.
    PARTS: ClassVar[tuple[str, ...]] = ()
    STATE_TONES: ClassVar[dict[str, str]] = {DRAFT: "warn", "submitted": "info"}

    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    key = models.CharField(_("key"), max_length=100, editable=False)
    digest = models.CharField(max_length=64, blank=True, editable=False)
    prepared_by = _person(_("prepared by"))
    prepared_at = models.DateTimeField(_("prepared"), default=clock.now)
    signed_by = _person(_("signed by"))
    cosigned_by = _person(_("second signature"))
    signed_at = models.DateTimeField(_("handed in"), null=True, blank=True)
    reason = models.JSONField(_("reason"), null=True, blank=True)

    state: Any

    class Meta:
        abstract = True
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(name="%(class)s_key_per_member", fields=["member", "key"])]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return self.url()

    def url(self, suffix: str = "") -> str:
        return reverse(self.PAGE + suffix, args=[self.pk])

    @property
    def number(self) -> str:
        return f"{self.PREFIX}-{self.pk or 0:06d}"

    @property
    def is_draft(self) -> bool:
        return bool(self.state == DRAFT)

    @property
    def firm_name(self) -> str:
        return f"{self.member.name} ({self.member.code})"

    def allows(self, transition: str) -> bool:
        return bool(can_proceed(getattr(self, transition)))

    def wording(self) -> Words:
        """What the member asks, in a sentence."""
        raise NotImplementedError

    def particulars(self) -> list[Input]:
        raise NotImplementedError

    def lines(self) -> Lines | None:
        return None

    def small_print(self) -> list[Words]:
        """What the signatories undertake."""
        return []

    def signers(self) -> list[tuple[Words, str]]:
        """Each place to sign, with the name of whoever has signed there."""
        if not self.TWO_SIGNATURES:
            return [(_("Authorised representative"), name_of(self.signed_by))]
        return [
            (Role.FIRST_SIGNATORY.label, name_of(self.signed_by)),
            (Role.SECOND_SIGNATORY.label, name_of(self.cosigned_by)),
        ]

    def keep_reason(self, reason: Words | None) -> None:
        self.reason = texts.store(reason)


def with_clause(refusal: Refusal) -> Text:
    """A refusal as words that can be stored."""
    return (
        Text("%(why)s (%(clause)s)", why=refusal.text, clause=refusal.clause)
        if refusal.clause
        else refusal.text
    )
