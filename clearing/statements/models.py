from dataclasses import fields
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.statements.rules.content import Movement
from core import clock, texts
from core.db import append_only, money_field, state_field
from core.rules.money import ZERO
from core.rules.text import Words
from members.models import Member


class Statement(models.Model):
    """A file that was loaded. `lines` are all that it holds, also those that an earlier file brought."""

    class Format(models.TextChoices):
        CAMT = "camt", "camt.053"
        ONE_C = "1c", "1C"
        TABLE = "table", "CSV, XLSX"
        MT940 = "mt940", "MT940"

    format = models.CharField(_("format"), max_length=5, choices=Format.choices)
    digest = models.CharField(max_length=64, unique=True)
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    opening = money_field(_("opening balance"), null=True)
    closing = money_field(_("closing balance"), null=True)
    loaded_at = models.DateTimeField(_("loaded"), default=clock.now)
    lines: "models.ManyToManyField[BankLine, Any]" = models.ManyToManyField(
        "BankLine", related_name="statements"
    )

    class Meta:
        verbose_name = _("bank statement")
        verbose_name_plural = _("bank statements")
        ordering = ["-last_day", "-pk"]

    def __str__(self) -> str:
        return f"ST-{self.pk:06d}"


class BankLine(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One movement on the correspondent account. `held` is the part of it that is in suspense."""

    STATE_TONES = {"suspense": "warn", "unexplained": "bad", "credited": "good", "matched": "good"}

    class State(models.TextChoices):
        NEW = "new", _("New")
        SUSPENSE = "suspense", _("In suspense")
        UNEXPLAINED = "unexplained", _("Unexplained debit")
        CREDITED = "credited", _("Credited")
        MATCHED = "matched", _("Matched with the books")
        RETURNED = "returned", _("Returned to the payer")
        REVERSED = "reversed", _("Reversed by the bank")
        REPEAT = "repeat", _("Repeat of another line")

    WAITING = [State.SUSPENSE, State.UNEXPLAINED]
    OPEN = [State.NEW, *WAITING]

    format = models.CharField(_("format"), max_length=5, choices=Statement.Format.choices)
    day = models.DateField(_("day"), db_index=True)
    at = models.DateTimeField(null=True)
    received_at = models.DateTimeField(_("reached the bank"))
    amount = money_field(_("amount"))
    party = models.TextField(_("payer or beneficiary"), blank=True)
    bin = models.TextField(_("BIN"), blank=True)
    iban = models.TextField(_("account number (IBAN)"), blank=True)
    purpose = models.TextField(_("purpose of payment"), blank=True)
    reference = models.TextField(_("the bank's reference"), blank=True)
    number = models.TextField(_("document number"), blank=True)
    is_reversal = models.BooleanField(default=False)
    entry_id = models.TextField(blank=True, default="")
    transaction_id = models.TextField(blank=True, default="")
    value_day = models.DateField(null=True)
    doubt = models.CharField(max_length=20, blank=True, default="")
    twin = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    member = models.ForeignKey(
        "members.Member", models.PROTECT, null=True, related_name="+", verbose_name=_("member")
    )
    held = money_field(_("in suspense"), default=ZERO)
    outcome = models.JSONField(_("explanation"), null=True)
    state = state_field(_("state"), State, State.NEW)

    class Meta:
        verbose_name = _("statement line")
        verbose_name_plural = _("statement lines")
        ordering = ["-day", "-pk"]
        constraints = [
            models.CheckConstraint(
                name="held_only_in_suspense",
                condition=models.Q(state="suspense", held__gt=0, held__lte=models.F("amount"))
                | models.Q(held=0) & ~models.Q(state="suspense"),
            )
        ]

    def __str__(self) -> str:
        return f"BL-{self.pk:06d}"

    @property
    def movement(self) -> Movement:
        return Movement(**{field.name: getattr(self, field.name) for field in fields(Movement)})

    @property
    def is_untouched(self) -> bool:
        """It waits for staff, and no part of it has been assigned."""
        return self.state in self.WAITING and self.held in (ZERO, self.amount)

    @transition(state, [State.NEW, State.SUSPENSE], State.SUSPENSE)
    def hold(self, outcome: Words, held: Decimal, member: Member | None) -> None:
        self.outcome, self.held, self.member = texts.store(outcome), held, member

    @transition(state, State.NEW, State.UNEXPLAINED)
    def query(self, outcome: Words) -> None:
        self._close(outcome)

    @transition(state, [State.NEW, State.SUSPENSE], State.CREDITED)
    def credit(self, outcome: Words, member: Member | None) -> None:
        self.member = member
        self._close(outcome)

    @transition(state, OPEN, State.MATCHED)
    def match(self, outcome: Words, member: Member | None) -> None:
        self.member = member
        self._close(outcome)

    @transition(state, State.SUSPENSE, State.RETURNED)
    def send_back(self, outcome: Words) -> None:
        self._close(outcome)

    @transition(state, [*OPEN, State.CREDITED, State.MATCHED], State.REVERSED)
    def reverse(self, outcome: Words) -> None:
        self._close(outcome)

    @transition(state, WAITING, State.REPEAT)
    def dismiss(self, outcome: Words) -> None:
        self._close(outcome)

    def _close(self, outcome: Words) -> None:
        self.outcome, self.held = texts.store(outcome), ZERO


class Sighting(models.Model):
    """A line as one statement had it: in its place, and under the reference that it had there."""

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="sightings")
    line = models.ForeignKey(BankLine, models.PROTECT, related_name="sightings")
    reference = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.statement} {self.line}"


class SavedLayout(models.Model):
    """How staff have matched the columns of one bank's table. A table with these titles is read by it."""

    bank = models.CharField(_("bank"), max_length=100, unique=True)
    titles = models.JSONField()
    roles = models.JSONField()
    credit_words = models.JSONField(default=list)
    debit_words = models.JSONField(default=list)
    booked_words = models.JSONField(default=list)
    saved_at = models.DateTimeField(_("saved"), default=clock.now)

    class Meta:
        verbose_name = _("statement layout")
        verbose_name_plural = _("statement layouts")
        ordering = ["bank"]

    def __str__(self) -> str:
        return self.bank


class Match(models.Model):
    """Says which of the bank's lines an entry on the correspondent account stands for."""

    line = models.ForeignKey(BankLine, models.PROTECT, related_name="matches")
    entry = models.OneToOneField("members.Entry", models.PROTECT, related_name="bank_match")

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.line} {self.entry}"
