from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from clearing.models import Payment
from clearing.transfers.models.orders import Destination
from core.db import money_field, state_field
from core.files.words import amount_in_words
from core.rules.text import Input, Tenge, Text, Words
from members.paperwork.models import DRAFT_LABEL, Paper, appendix


class CreditOrder(Paper):
    """Money in from a member's tenge account for currency trading (CR 5.12, appendix 7)."""

    PREFIX = "CO"
    FORM = appendix(7)
    PAGE = "transfers:credit"
    CLAUSE = "CR 5.12"
    STATE_TONES = {**Paper.STATE_TONES, "credited": "good"}

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        SUBMITTED = "submitted", _("With the exchange")
        CREDITED = "credited", _("Credited")
        REFUSED = "refused", _("Refused")
        CANCELLED = "cancelled", _("Cancelled")

    amount = money_field(_("amount"))
    source = models.CharField(_("from account"), max_length=4, choices=Destination.choices[1:])
    traded_on = models.DateField(_("day of the currency trades"))
    purpose = models.CharField(
        _("credit as"), max_length=10, choices=Payment.Purpose.choices, default=Payment.Purpose.MARGIN
    )
    fund = models.CharField(_("contract type"), max_length=20, blank=True)
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, blank=True, related_name="+")
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("credit order")
        verbose_name_plural = _("credit orders")

    def wording(self) -> Words:
        return Text(
            _("Please credit %(amount)s from our current account, out of the currency trades of %(day)s."),
            amount=Tenge(self.amount),
            day=self.traded_on,
        )

    def particulars(self) -> list[Input]:
        return [
            (_("Amount"), Tenge(self.amount)),
            (_("Amount in words"), amount_in_words(self.amount)),
            (_("From account"), Destination(self.source).label),
            (_("Day of the currency trades"), self.traded_on),
            (_("Credit as"), Payment.Purpose(self.purpose).label),
            *([(_("Contract type"), self.fund)] if self.fund else []),
        ]

    @transition(state, State.DRAFT, State.SUBMITTED)
    def submit(self) -> None: ...

    @transition(state, State.SUBMITTED, State.CREDITED)
    def credit(self, payment: Payment) -> None:
        self.payment = payment

    @transition(state, State.SUBMITTED, State.REFUSED)
    def refuse(self, reason: Words) -> None:
        self.keep_reason(reason)

    @transition(state, [State.DRAFT, State.SUBMITTED], State.CANCELLED)
    def cancel(self) -> None: ...
