from datetime import date

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock, texts
from core.db import append_only, money_field, state_field
from core.fetching import fetch
from core.files.words import amount_in_words
from core.rules.text import Input, Tenge, Text, Words, Working
from members.paperwork.models import DRAFT_LABEL, Lines, Paper, appendix


class Destination(models.TextChoices):
    BANK = "bank", _("Our bank account")
    USD = "usd", _("Our tenge account for USD trading")
    EUR = "eur", _("Our tenge account for EUR trading")
    RUB = "rub", _("Our tenge account for RUB trading")


class TransferOrder(Paper):
    """Money out of a member's margin or guarantee account (CR 5.11, 20, appendix 5)."""

    PREFIX = "TR"
    FORM = appendix(5)
    PAGE = "transfers:order"
    PARTS = ("payouts__account",)
    CLAUSE = "CR 5.11"
    STATE_TONES = {**Paper.STATE_TONES, "accepted": "info"}

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        ACCEPTED = "accepted", _("Accepted")
        PAID = "paid", _("Paid")
        RETURNED = "returned", _("Came back")
        REFUSED = "refused", _("Refused")
        CANCELLED = "cancelled", _("Cancelled")

    class Source(models.TextChoices):
        MARGIN = "margin", _("Margin account")
        GUARANTEE = "guarantee", _("Guarantee account")

    amount = money_field(_("amount"))
    source = models.CharField(_("from account"), max_length=10, choices=Source.choices, default=Source.MARGIN)
    fund = models.CharField(_("contract type"), max_length=20, blank=True)
    destination = models.CharField(
        _("pay to"), max_length=4, choices=Destination.choices, default=Destination.BANK
    )
    is_refund = models.BooleanField(_("refund on leaving"), default=False)
    pay_on = models.DateField(_("payment day"), null=True, blank=True)
    working = models.JSONField(_("excess when accepted"), null=True, blank=True)
    paid_at = models.DateTimeField(_("paid at"), null=True, blank=True)
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("transfer order")
        verbose_name_plural = _("transfer orders")
        indexes = [
            models.Index(name="accepted_transfers", fields=["member"], condition=models.Q(state="accepted"))
        ]
        constraints = [
            *Paper.Meta.constraints,
            models.CheckConstraint(name="transfer_moves_money", condition=models.Q(amount__gt=0)),
            models.CheckConstraint(
                name="transfer_signed_by_another",
                condition=models.Q(signed_by=None) | ~models.Q(signed_by=models.F("prepared_by")),
            ),
        ]

    @property
    def source_label(self) -> Words:
        label = self.Source(self.source).label
        return Text("%(account)s, %(fund)s", account=label, fund=self.fund) if self.fund else label

    def wording(self) -> Words:
        message = (
            _("Refund of %(amount)s on leaving the market.")
            if self.is_refund
            else _("Please transfer %(amount)s.")
        )
        return Text(message, amount=Tenge(self.amount))

    def particulars(self) -> list[Input]:
        return [
            (_("Amount"), Tenge(self.amount)),
            (_("Amount in words"), amount_in_words(self.amount)),
            (_("From account"), self.source_label),
            (_("Pay to"), Destination(self.destination).label),
            *([(_("Payment day"), self.pay_on)] if self.pay_on else []),
        ]

    def lines(self) -> Lines | None:
        payouts = list(self.payouts.all())
        fetch(payouts, ["account"])
        rows = [
            [
                Tenge(payout.amount),
                payout.account.iban,
                payout.account.bank_name,
                payout.account.bik,
                payout.returned_at,
            ]
            for payout in payouts
            if payout.account
        ]
        headers = [_("Amount"), _("Account number (IBAN)"), _("Beneficiary's bank"), _("BIK"), _("Came back")]
        width = len(headers) - (self.state != self.State.RETURNED)
        return (
            Lines(_("Where the money goes"), headers[:width], [row[:width] for row in rows]) if rows else None
        )

    @transition(state, State.DRAFT, State.ACCEPTED)
    def accept(self, pay_on: date, excess: Working | None) -> None:
        self.pay_on, self.working = pay_on, texts.store(excess)

    @transition(state, State.ACCEPTED, State.PAID)
    def pay(self) -> None:
        self.paid_at = clock.now()

    @transition(state, [State.PAID, State.RETURNED], State.RETURNED)
    def come_back(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(state, State.ACCEPTED, State.REFUSED)
    def refuse(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(
        state, [State.DRAFT, State.ACCEPTED], State.CANCELLED, conditions=[lambda order: not order.is_refund]
    )
    def cancel(self) -> None: ...


class PaymentFile(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """One morning's payouts, for the bank. Its contents never change: a new file replaces it."""

    STATE_TONES = {"ready": "warn", "sent": "good", "replaced": "neutral"}

    class State(models.TextChoices):
        READY = "ready", _("To be sent")
        SENT = "sent", _("Sent to the bank")
        REPLACED = "replaced", _("Replaced")

    day = models.DateField(_("payment day"))
    made_at = models.DateTimeField(_("made"), default=clock.now)
    sent_at = models.DateTimeField(_("sent"), null=True)
    released_at = models.DateTimeField(_("released"), null=True)
    downloaded_at = models.DateTimeField(_("first downloaded"), null=True)
    replaces = models.OneToOneField("self", models.PROTECT, null=True, related_name="replacement")
    contents = models.JSONField(default=dict)
    state = state_field(_("state"), State, State.READY)

    class Meta:
        verbose_name = _("payment file")
        verbose_name_plural = _("payment files")
        ordering = ["-pk"]
        triggers = [
            pgtrigger.ReadOnly(name="never_changes", fields=["contents", "day", "made_at"]),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def awaits_release(self) -> bool:
        return self.state == self.State.READY and self.released_at is None

    @property
    def lacks_details(self) -> bool:
        """Whether a payment to a bank account has no purpose code, or no account to be paid from."""
        is_whole = self.contents["purpose_code"] and all(self.contents["payer"].values())
        return not is_whole and any(not item["market"] for item in self.contents["items"])

    @property
    def number(self) -> str:
        return f"PF-{self.pk:06d}"

    @transition(state, State.READY, State.SENT)
    def send(self) -> None:
        self.sent_at = clock.now()

    @transition(state, State.READY, State.REPLACED)
    def replace(self) -> None: ...


class Release(models.Model):
    """One person's word that a payment file may go. The audit trail has the cover that they saw."""

    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="releases")
    name = models.CharField(max_length=200)
    at = models.DateTimeField(default=clock.now)
    reason = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="release_once", fields=["file", "name"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.file} {self.name}"


class Payout(models.Model):
    """An order's payment to one bank account or, with no `account`, to a currency-trading account."""

    order = models.ForeignKey(TransferOrder, models.PROTECT, related_name="payouts")
    line = models.PositiveSmallIntegerField()
    account = models.ForeignKey("banking.BankAccount", models.PROTECT, null=True, related_name="+")
    amount = money_field(_("amount"))
    file = models.ForeignKey(PaymentFile, models.PROTECT, null=True, related_name="payouts")
    entry = models.OneToOneField("members.Entry", models.PROTECT, null=True, related_name="+")
    returned_at = models.DateTimeField(_("came back"), null=True)

    class Meta:
        ordering = ["order_id", "line"]
        constraints = [models.UniqueConstraint(name="payout_line_once", fields=["order", "line"])]

    def __str__(self) -> str:
        return self.reference

    @property
    def reference(self) -> str:
        """Quoted to the bank, so that its statement can be matched."""
        return f"{self.order.number}-{self.line}"
