"""What a session found. Certificates are made of these rows, so none of them can be changed."""

from datetime import datetime
from typing import TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.models.fields import UNCHECKED, price_field, value_field
from clearing.models.sessions import Session
from core import clock
from core.db import append_only, money_field

_Row = TypeVar("_Row", bound=models.Model)


class _OfStandingSessions(models.Manager[_Row]):
    """Leaves out what a replaced session found, here and in `member.certificates` and the like."""

    def get_queryset(self) -> models.QuerySet[_Row]:
        replaced = Session.with_replaced.filter(state=Session.State.REPLACED)
        return super().get_queryset().exclude(session__in=replaced)


class SeriesResult(models.Model):
    class Source(models.TextChoices):
        FINAL = "final", _("Final price")
        TRADES = "trades", _("Average of trades")
        BID = "bid", _("Best bid")
        OFFER = "offer", _("Best offer")
        MIDPOINT = "midpoint", _("Midpoint of bid and offer")
        THEORETICAL = "theoretical", _("Theoretical price")
        PREVIOUS = "previous", _("Previous price")
        CORRECTED = "corrected", _("Correction after execution")
        OPENING = "opening", _("Opening state")

    session = models.ForeignKey("clearing.Session", models.PROTECT, related_name="series_results")
    series = models.ForeignKey(
        "clearing.Series", models.PROTECT, related_name="results", verbose_name=_("series")
    )
    previous_price = price_field(_("previous price"))
    price = price_field(_("settlement price"))
    source = models.CharField(_("source"), max_length=12, choices=Source.choices)
    trade_count = models.BigIntegerField(_("trades"))
    volume = models.BigIntegerField(_("contracts traded"))
    days_without_trades = models.PositiveIntegerField(_("days without trades"))
    day_lower = price_field(_("the day's lower limit"))
    day_upper = price_field(_("the day's upper limit"))
    trades_outside_limits = models.BigIntegerField(_("trades outside the limits"))
    limit = price_field(_("next day's price limit"))
    margin_rate = money_field(_("next day's margin rate"))
    applied_margin_rate = money_field(_("margin rate used"))
    workings = models.JSONField()

    objects = _OfStandingSessions["SeriesResult"]()
    with_replaced = models.Manager()

    class Meta:
        verbose_name = _("settlement price")
        verbose_name_plural = _("settlement prices")
        constraints = [models.UniqueConstraint(name="one_price_per_session", fields=["series", "session"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.series} {self.session}"

    @property
    def leaves_no_position(self) -> bool:
        return self.source in (self.Source.FINAL, self.Source.CORRECTED)


class Marked(models.Model):
    """A position marked to market. `closing` is zero in a series that executed in this session."""

    opening = models.BigIntegerField(_("opening position"))
    bought = models.BigIntegerField(_("bought"))
    sold = models.BigIntegerField(_("sold"))
    moved = models.BigIntegerField(_("moved"))
    cost = value_field(_("signed quantity x price of the day's trades and moves"))
    closing = models.BigIntegerField(_("closing position"))
    variation_margin = money_field(_("variation margin"))

    class Meta:
        abstract = True


class PositionLine(Marked):
    pk = models.CompositePrimaryKey("session", "member", "account", "series")
    session = models.ForeignKey("clearing.Session", models.DO_NOTHING, **UNCHECKED)
    member = models.ForeignKey("members.Member", models.DO_NOTHING, **UNCHECKED)
    account = models.ForeignKey("clearing.TradingAccount", models.DO_NOTHING, **UNCHECKED)
    series = models.ForeignKey("clearing.Series", models.DO_NOTHING, **UNCHECKED)

    class Meta:
        triggers = append_only()


class MemberPosition(Marked):
    """A member's lines in one series, own and clients' together (CR 1.1(19))."""

    session = models.ForeignKey("clearing.Session", models.PROTECT, related_name="+", db_index=False)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", db_index=False)
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+")
    long_total = models.BigIntegerField(_("sum of long positions over accounts"))
    line_count = models.BigIntegerField()

    objects = _OfStandingSessions["MemberPosition"]()
    with_replaced = models.Manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_net_position", fields=["session", "member", "series"])
        ]
        triggers = append_only()


class AccountResult(models.Model):
    """One trading account taken alone (CR 18.2)."""

    pk = models.CompositePrimaryKey("session", "member", "account")
    session = models.ForeignKey("clearing.Session", models.DO_NOTHING, **UNCHECKED)
    member = models.ForeignKey("members.Member", models.DO_NOTHING, **UNCHECKED)
    account = models.ForeignKey("clearing.TradingAccount", models.DO_NOTHING, **UNCHECKED)
    variation_margin = money_field(_("variation margin"))
    initial_margin = money_field(_("initial margin"))

    class Meta:
        triggers = append_only()


class Certificate(models.Model):
    """The exchange certificate (CR 18.3). Its prices, positions and trades are its session's rows."""

    session = models.ForeignKey("clearing.Session", models.PROTECT, related_name="certificates")
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="certificates", verbose_name=_("member")
    )
    day = models.DateField(_("trading day"))
    number = models.CharField(_("number"), max_length=40, unique=True)
    member_name = models.CharField(_("name"), max_length=200)
    issued_at = models.DateTimeField(_("issued"), default=clock.now)
    opening_margin = money_field(_("margin before the session"))
    variation_margin = money_field(_("variation margin"))
    margin = money_field(_("margin after the session"))
    initial_margin = money_field(_("initial margin"))
    maintenance_margin = money_field(_("maintenance margin"))
    debt = money_field(_("debt"))
    claims = money_field(_("claims"))
    guarantee_balance = money_field(_("guarantee contributions held"))
    guarantee_obligation = money_field(_("guarantee obligation"))
    top_up = money_field(_("top-up"))
    top_up_due_at = models.DateTimeField(_("top-up due"), null=True)
    # By the name of the figure that each explains.
    workings = models.JSONField()
    # What other parts of the rules add: [{"label", "value", "working"}].
    entries = models.JSONField(default=list)
    # How far the journal and the claims had got, so that `verify` can recompute the balances as they were.
    last_entry_id = models.BigIntegerField()
    last_claim_change_id = models.BigIntegerField(default=0)

    objects = _OfStandingSessions["Certificate"]()
    with_replaced = models.Manager()

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        ordering = ["-day", "number"]
        constraints = [
            models.UniqueConstraint(name="one_certificate_per_session", fields=["member", "day", "session"])
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return self.number

    @property
    def replaced_at(self) -> datetime | None:
        return self.session.replaced_at
