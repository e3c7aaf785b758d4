from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core import clock
from core.db import append_only, money_field, state_field
from core.due import Due
from core.rules.money import ZERO
from repo.models.accounts import DepositoryAccount
from repo.models.deals import Deal
from repo.models.fields import Machine
from repo.models.requests import Demand
from repo.models.securities import Security
from repo.rules import penalties


class Fault(models.TextChoices):
    SELLER = "seller", _("Seller")
    BUYER = "buyer", _("Buyer")
    BOTH = "both", _("Both sides")


class Instruction(Machine):
    """A message to the Central Depository: an order that it reports on (RR 15), or a notification (RR 26).

    Money goes from `payer` to `payee`, and securities the other way. A negative amount reverses the money.
    """

    class Kind(models.TextChoices):
        OPENING = "opening", _("Opening leg")
        CLOSING = "closing", _("Closing leg")
        COMPENSATION = "compensation", _("Compensation")
        DATE_CHANGED = "date_changed", _("Notification: date changed")
        ANNULLED = "annulled", _("Notification: closing annulled")
        SUBSTITUTED = "substituted", _("Notification: security substituted")
        UNBLOCK = "unblock", _("Notification: unblock the securities")
        REVOKED = "revoked", _("Notification: instruction revoked")

    class State(models.TextChoices):
        AWAITING = "awaiting", _("Awaiting the report")
        SETTLED = "settled", _("Settled")
        FAILED = "failed", _("Failed")
        REVOKED = "revoked", _("Revoked")
        NOTIFIED = "notified", _("Notified")

    ORDERS = (Kind.OPENING, Kind.CLOSING, Kind.COMPENSATION)

    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    deal = models.ForeignKey(Deal, models.PROTECT, related_name="instructions", verbose_name=_("deal"))
    demand = models.ForeignKey(Demand, models.PROTECT, null=True, related_name="+", editable=False)
    revokes = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", verbose_name=_("revokes")
    )
    value_date = models.DateField(_("settlement date"), db_index=True)
    payer = models.ForeignKey(DepositoryAccount, models.PROTECT, related_name="+", verbose_name=_("payer"))
    payee = models.ForeignKey(DepositoryAccount, models.PROTECT, related_name="+", verbose_name=_("payee"))
    security = models.ForeignKey(Security, models.PROTECT, related_name="+", verbose_name=_("security"))
    quantity = models.BigIntegerField(_("quantity"))
    amount = money_field(_("amount"))
    closing_date = models.DateField(_("closing date"))
    block = models.BooleanField(_("block with the buyer"), default=False)
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    # The deal's terms when this went out: they stand if it settled, whatever was agreed meanwhile.
    terms = models.JSONField(null=True, editable=False)
    escalated_at = models.DateTimeField(_("passed to staff"), null=True)
    settled_at = models.DateTimeField(_("settled at"), null=True)
    at_fault = models.CharField(_("at fault"), max_length=6, choices=Fault.choices, blank=True)
    compensation_unpaid = models.BooleanField(_("compensation was not returned"), default=False)
    state = state_field(_("state"), State, State.AWAITING)

    class Meta:
        verbose_name = _("depository instruction")
        verbose_name_plural = _("depository instructions")
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_awaited_instruction_of_a_kind",
                fields=["deal", "kind"],
                condition=models.Q(state="awaiting"),
            )
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return f"CD-{self.pk:06d}"

    @transition(state, State.AWAITING, State.SETTLED)
    @transition(state, State.REVOKED, State.SETTLED, conditions=[lambda row: row.settled_at])
    def settle(self) -> None: ...

    @transition(state, State.AWAITING, State.FAILED)
    def fail(self, at_fault: str) -> None:
        self.at_fault = at_fault

    @transition(state, State.AWAITING, State.REVOKED)
    def revoke(self) -> None: ...

    @transition(
        state, [State.SETTLED, State.FAILED], State.AWAITING, conditions=[lambda row: row.kind in row.ORDERS]
    )
    def withdraw_report(self) -> None:
        self.settled_at, self.at_fault, self.compensation_unpaid = None, "", False


class Claim(Machine, Due):
    """What one side owes the other outside the two legs. They pay each other directly."""

    class Kind(models.TextChoices):
        OPENING_PENALTY = "opening_penalty", _("Penalty for a failed opening")
        CLOSING_PENALTY = "closing_penalty", _("Penalty for a broken closing")
        DAMAGES = "damages", _("Damages above the penalty")
        INCOME = "income", _("Income on the securities")
        RETURN = "return", _("Compensation and interest to return")
        LATE_PENALTY = "late_penalty", _("Penalty for returning compensation late")
        ADJUSTMENT = "adjustment", _("Difference between the net sum and what was settled")
        REFUND = "refund", _("Refund of what was paid too much")

    class State(models.TextChoices):
        UNPAID = "unpaid", _("Unpaid")
        PAID = "paid", _("Paid")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        WAIVED = "waived", _("Waived")

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="claims", verbose_name=_("deal"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind.choices)
    # What it follows from, where the reckoning keeps it: see `repo.running.owed`.
    cause = models.CharField(max_length=40, blank=True, editable=False)
    debtor = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("owed by"))
    creditor = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="+", verbose_name=_("owed to")
    )
    amount = money_field(_("amount"))
    working = models.JSONField(_("working"), null=True)
    raised_at = models.DateTimeField(_("time"), default=clock.now)
    runs_from = models.DateTimeField(null=True, editable=False)
    due_at = models.DateTimeField(_("due"))
    last_free_day = models.DateField(_("no charge up to"))
    # An exact fraction such as "3/20", since the repo rate is kept unrounded.
    daily_pct = models.CharField(max_length=100, default="0", editable=False)
    reminded_at = models.DateTimeField(null=True, editable=False)
    state = state_field(_("state"), State, State.UNPAID)

    class Meta:
        verbose_name = _("repo claim")
        verbose_name_plural = _("repo claims")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"RC-{self.pk:06d}"

    def get_absolute_url(self) -> str:
        return reverse("repo:claim", args=[self.pk])

    @property
    def running_since(self) -> datetime:
        return self.runs_from or self.raised_at

    @property
    def parties(self) -> tuple[int]:
        return (self.debtor_id,)

    @property
    def balance(self) -> penalties.Balance:
        return self.balance_on(clock.today())

    @property
    def waived(self) -> Decimal:
        return sum((payment.amount for payment in self.payments.all() if payment.is_waiver), ZERO)

    def balance_on(self, day: date) -> penalties.Balance:
        """A waiver counts as a payment that is never refunded."""
        payments = [(payment.day, payment.amount) for payment in self.payments.all()]
        clause = "RA 47, 48" if self.kind == self.Kind.INCOME else "RA 46, 48"
        rate, free_until = Fraction(self.daily_pct), self.last_free_day
        if rate and day > free_until and self.deadline is None:
            # Force majeure holds the deadline still, and the free days are counted again when it ends.
            free_until = day
        left = penalties.balance(self.amount, payments, rate, free_until, day, clause)
        return replace(left, overpaid=max(left.overpaid - self.waived, ZERO)) if left.overpaid else left

    @transition(state, State.UNPAID, State.PAID)
    @transition(state, State.WITHDRAWN, State.PAID, conditions=[lambda claim: claim.amount])
    def settle(self) -> None: ...

    @transition(state, [State.UNPAID, State.WITHDRAWN], State.WAIVED, conditions=[lambda claim: claim.amount])
    def waive(self) -> None: ...

    @transition(
        state,
        [State.UNPAID, State.PAID, State.WAIVED],
        State.WITHDRAWN,
        conditions=[lambda claim: claim.amount == 0],
    )
    def withdraw(self) -> None: ...

    @transition(
        state,
        [State.PAID, State.WITHDRAWN, State.WAIVED],
        State.UNPAID,
        conditions=[lambda claim: claim.amount],
    )
    def reopen(self) -> None: ...


class ClaimPayment(models.Model):
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="payments")
    key = models.CharField(_("key"), max_length=100)
    day = models.DateField(_("date"))
    amount = money_field(_("amount"))
    is_waiver = models.BooleanField(_("Waived"), default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="repo_claim_payment_key", fields=["claim", "key"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.claim} {self.day}"
