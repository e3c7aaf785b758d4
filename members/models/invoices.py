from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import money_field, state_field
from core.due import IssuedDue
from core.rules.money import ZERO


class Invoice(FSMModelMixin, ConcurrentTransitionMixin, IssuedDue):
    """What a member owes the exchange itself. It is paid separately, never out of margin."""

    class Kind(models.TextChoices):
        FUTURES_FEES = "futures_fees", _("Futures fees")
        REPO_FEES = "repo_fees", _("Repo fees")
        PENALTY = "penalty", _("Penalty")
        FINE = "fine", _("Fine")
        TAKEN_BACK = "taken_back", _("Payment taken back")

    class State(models.TextChoices):
        UNPAID = "unpaid", _("Unpaid")
        PAID = "paid", _("Paid")
        CANCELLED = "cancelled", _("Cancelled")

    key = models.CharField(_("key"), max_length=200, unique=True)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="invoices", verbose_name=_("member")
    )
    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    description = models.JSONField(_("description"))
    lines = models.JSONField(_("lines"))
    amount = money_field(_("amount"))
    paid = money_field(_("paid"), default=ZERO)
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    due_at = models.DateTimeField(_("due"))
    paid_at = models.DateTimeField(_("paid in full at"), null=True)
    state = state_field(_("state"), State, State.UNPAID)

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                name="invoice_not_overpaid", condition=models.Q(paid__gte=0, paid__lte=models.F("amount"))
            )
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def number(self) -> str:
        return f"INV-{self.pk:06d}"

    @property
    def outstanding(self) -> Decimal:
        return self.amount - self.paid if self.state == self.State.UNPAID else ZERO

    @property
    def is_overdue(self) -> bool:
        return self.outstanding > 0 and self.is_late(clock.now())

    @transition(state, State.UNPAID, State.PAID)
    def settle(self) -> None:
        self.paid_at = clock.now()

    @transition(state, State.UNPAID, State.CANCELLED)
    def cancel(self) -> None: ...

    @transition(state, State.PAID, State.UNPAID)
    def reopen(self) -> None:
        self.paid_at = None

    @transition(state, [State.UNPAID, State.PAID], State.CANCELLED)
    def reduce_to_nothing(self) -> None: ...
