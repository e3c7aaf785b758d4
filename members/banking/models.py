from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core import clock
from core.db import append_only, money_field, state_field
from core.fetching import fetch
from core.rules.text import Input, Tenge, Text, Words
from members.banking.validators import validate_bik, validate_iban, validate_kbe, validate_rnn
from members.paperwork.models import DRAFT_LABEL, Lines, Paper, appendix
from members.validators import validate_bin


class BankAccount(Paper):
    """A member's bank details (CR 5.7-5.10, appendix 4). A change is a new row."""

    PREFIX = "BA"
    FORM = appendix(4)
    PAGE = "banking:account"
    CLAUSE = "CR 5.8"
    TWO_SIGNATURES = True

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        SUBMITTED = "submitted", _("With the exchange")
        ACTIVE = "active", _("In use")
        CLOSED = "closed", _("No longer in use")
        REFUSED = "refused", _("Refused")
        CANCELLED = "cancelled", _("Cancelled")

    class Use(models.TextChoices):
        OWN = "own", _("Own money")
        CLIENTS = "clients", _("Clients' money")

    iban = models.CharField(
        _("account number (IBAN)"), max_length=20, validators=[validate_iban], db_index=True
    )
    bank_name = models.CharField(_("beneficiary's bank"), max_length=140)
    bik = models.CharField(_("BIK"), max_length=11, validators=[validate_bik])
    bin = models.CharField(_("BIN"), max_length=12, validators=[validate_bin])
    rnn = models.CharField(_("RNN"), max_length=12, blank=True, validators=[validate_rnn])
    kbe = models.CharField(_("KBe"), max_length=2, validators=[validate_kbe])
    use = models.CharField(_("the account holds"), max_length=10, choices=Use.choices, default=Use.OWN)
    verified_at = models.DateTimeField(_("verified"), null=True, blank=True)
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("bank details")
        verbose_name_plural = _("bank accounts")
        constraints = [
            *Paper.Meta.constraints,
            models.UniqueConstraint(
                name="iban_in_use_once", fields=["iban"], condition=models.Q(state="active")
            ),
        ]

    @property
    def label(self) -> str:
        return f"{self.iban}, {self.bank_name}"

    def wording(self) -> Words:
        return _("Please pay what is due to us on the derivatives market to this account.")

    def particulars(self) -> list[Input]:
        return [
            (_("Account number (IBAN)"), self.iban),
            (_("Beneficiary's bank"), self.bank_name),
            (_("BIK"), self.bik),
            (_("BIN"), self.bin),
            (_("RNN"), self.rnn or None),
            (_("KBe"), self.kbe),
            (_("The account holds"), self.Use(self.use).label),
            (_("Verified by the exchange"), self.verified_at),
        ]

    @transition(state, State.DRAFT, State.SUBMITTED)
    def submit(self) -> None: ...

    @transition(state, State.SUBMITTED, State.ACTIVE)
    def verify(self) -> None:
        self.verified_at = clock.now()

    @transition(state, State.ACTIVE, State.CLOSED)
    def close(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(state, State.SUBMITTED, State.REFUSED)
    def refuse(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(state, [State.DRAFT, State.SUBMITTED], State.CANCELLED)
    def cancel(self) -> None: ...


class StandingOrder(Paper):
    """How a non-bank's payouts are divided among its accounts (CR 5.11, appendix 6)."""

    PREFIX = "SO"
    FORM = appendix(6)
    PAGE = "banking:standing_order"
    PARTS = ("shares__account",)
    CLAUSE = "CR 5.11"

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        ACCEPTED = "accepted", _("Accepted")
        CANCELLED = "cancelled", _("Cancelled")

    valid_from = models.DateField(_("valid from"))
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("standing payout order")
        verbose_name_plural = _("standing payout orders")

    def wording(self) -> Words:
        return Text(
            _("From %(day)s, and until we hand in a later order, divide our payouts among these accounts."),
            day=self.valid_from,
        )

    def particulars(self) -> list[Input]:
        return [(_("Valid from"), self.valid_from)]

    def lines(self) -> Lines:
        shares = list(self.shares.all())
        fetch(shares, ["account"])
        rows = [
            [
                share.account.iban,
                share.account.bank_name,
                Tenge(share.amount) if share.amount else _("Everything"),
            ]
            for share in shares
        ]
        headers = [_("Account number (IBAN)"), _("Beneficiary's bank"), _("Amount")]
        return Lines(_("Each payout is divided in proportion to these amounts"), headers, rows)

    @transition(state, State.DRAFT, State.ACCEPTED)
    def accept(self) -> None: ...

    @transition(state, State.DRAFT, State.CANCELLED)
    def cancel(self) -> None: ...


class Share(models.Model):
    """A line of a standing order. The only line of an order needs no amount."""

    order = models.ForeignKey(StandingOrder, models.PROTECT, related_name="shares")
    account = models.ForeignKey(BankAccount, models.PROTECT, related_name="+")
    amount: Any = money_field(_("amount"), null=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(name="account_once_per_order", fields=["order", "account"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.order} {self.account.iban}"
