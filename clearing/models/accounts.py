from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.fields import UNCHECKED, price_field
from core import clock
from core.db import append_only


class ClearedType(models.Model):
    """A contract type to which a member is admitted."""

    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="cleared_types", verbose_name=_("member")
    )
    contract_type = models.ForeignKey(
        "clearing.ContractType", models.PROTECT, related_name="+", verbose_name=_("contract type")
    )

    class Meta:
        verbose_name = _("admission to a contract type")
        verbose_name_plural = _("admissions to contract types")
        constraints = [
            models.UniqueConstraint(name="type_once_per_member", fields=["member", "contract_type"])
        ]

    def __str__(self) -> str:
        return f"{self.member} {self.contract_type}"


class TradingAccount(models.Model):
    """Where positions are kept (CR 4.2): `ALFA` for the member's own, `ALFA/C1` for a client's."""

    class Kind(models.TextChoices):
        OWN = "own", _("Own account")
        CLIENT = "client", _("Client account")
        # Kept apart by CR 22.5(4). The trading system can't name it.
        TRANSFERRED = "transferred", _("Positions taken over from a defaulter")

    code = models.CharField(_("account"), max_length=50, unique=True, db_collation="C")
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="trading_accounts", verbose_name=_("member")
    )
    kind = models.CharField(_("kind"), max_length=12, choices=Kind.choices)
    client = models.OneToOneField(
        "members.Client", models.PROTECT, null=True, related_name="account", verbose_name=_("client")
    )

    class Meta:
        verbose_name = _("trading account")
        verbose_name_plural = _("trading accounts")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code


class PositionMove(models.Model):
    """One account's side of a position moved without a trade (CR 22.3). A day's moves net to zero.

    The session treats it as a trade at `price` that plays no part in the settlement price.
    """

    class Reason(models.TextChoices):
        FROM_CLIENTS = "from_clients", _("Clients' positions moved to the member's own account")
        FORCED_TRANSFER = "forced_transfer", _("Forced transfer")
        VOID = "void", _("Opposite of a voided trade")
        OPENING = "opening", _("Brought in with the opening state")

    day = models.DateField(_("trading day"), db_index=True)
    moved_at = models.DateTimeField(_("time"), default=clock.now)
    # An opening state moves in every position of the market, so these are unchecked as a trade's are.
    account = models.ForeignKey(TradingAccount, models.PROTECT, verbose_name=_("account"), **UNCHECKED)
    series = models.ForeignKey("clearing.Series", models.PROTECT, verbose_name=_("series"), **UNCHECKED)
    quantity = models.BigIntegerField(_("quantity"))
    price = price_field(_("price"))
    reason = models.CharField(_("reason"), max_length=20, choices=Reason.choices)

    class Meta:
        verbose_name = _("moved position")
        verbose_name_plural = _("moved positions")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.account} {self.series} {self.quantity:+}"
