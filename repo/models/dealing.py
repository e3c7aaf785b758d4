"""What bounds a member's dealing: its own limits, and what the depository says that it holds."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.db import append_only, money_field
from repo.models.accounts import DepositoryAccount
from repo.models.securities import Security


class DealerLimit(models.Model):
    """The most that may be open with a counterparty or, with none named, the largest order."""

    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    counterparty = models.ForeignKey(
        "members.Member", models.PROTECT, null=True, related_name="+", verbose_name=_("Counterparty")
    )
    amount = money_field(_("amount"))

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_repo_limit_a_counterparty", fields=["member", "counterparty"], nulls_distinct=False
            )
        ]

    def __str__(self) -> str:
        return f"{self.member} {self.counterparty or ''}".strip()


class Holding(models.Model):
    """What an account could deliver at a moment, as the depository reported it."""

    account = models.ForeignKey(
        DepositoryAccount, models.PROTECT, related_name="holdings", verbose_name=_("depository account")
    )
    security = models.ForeignKey(Security, models.PROTECT, related_name="+", verbose_name=_("security"))
    quantity = models.BigIntegerField(_("quantity"))
    as_of = models.DateTimeField(_("held at"))
    # What legs that settled at the very moment `as_of`, and were on record by then, had added to it.
    counted = models.BigIntegerField(default=0, editable=False)
    received_at = models.DateTimeField(_("received"), default=clock.now)

    class Meta:
        verbose_name = _("reported holding")
        verbose_name_plural = _("reported holdings")
        ordering = ["-as_of", "-pk"]
        indexes = [models.Index(fields=["account", "security", "as_of"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.account.number} {self.security}"
