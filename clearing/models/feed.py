"""What the trading system reports."""

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.models.fields import UNCHECKED, price_field, value_field
from core import clock
from core.db import append_only, state_field

# Parts a withdrawn trade's or order's id from the number that frees it. No reported id can hold it.
WITHDRAWN_MARK = "\N{NO-BREAK SPACE}"


class Submission(models.Model):
    """What one sender handed in for one day, in one call or file."""

    class Kind(models.TextChoices):
        TRADES = "trades", _("Trades")
        CANCELLATION = "cancellation", _("Cancellation of a trade")
        WITHDRAWAL = "withdrawal", _("File withdrawn")
        ORDERS = "orders", _("Orders")
        THEORETICAL = "theoretical", _("Theoretical price")
        FINAL = "final", _("Final price")

    class Source(models.TextChoices):
        TRADING_SYSTEM = "trading_system", _("Trading system")
        STAFF = "staff", _("Staff")
        COMMAND_LINE = "command_line", _("The command line")
        PROGRAM = "program", _("A program")

    BY_HAND = (Source.STAFF, Source.COMMAND_LINE)

    day = models.DateField(_("trading day"))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind.choices)
    source = models.CharField(_("source"), max_length=15, choices=Source.choices)
    sender = models.CharField(_("sent by"), max_length=150, blank=True)
    sent_at = models.DateTimeField(_("received"), default=clock.now)
    load = models.ForeignKey("loads.Load", models.PROTECT, null=True, related_name="+", db_index=False)
    count = models.PositiveIntegerField(_("rows"), default=1)
    # The cancelled trade's id, or the code of the series that is priced.
    subject = models.CharField(max_length=40, blank=True, db_collation="C")
    price = price_field(_("price"), null=True)

    class Meta:
        indexes = [
            models.Index(fields=["day", "source"]),
            models.Index(name="submissions_of_load", fields=["load"], condition=models.Q(load__isnull=False)),
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return self.sender or str(self.get_source_display())


class Trade(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class State(models.TextChoices):
        REPORTED = "reported", _("Reported")
        CANCELLED = "cancelled", _("Cancelled")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    trade_id = models.CharField(_("trade id"), max_length=64, primary_key=True, db_collation="C")
    day = models.DateField(_("trading day"))
    time = models.DateTimeField(_("time"))
    series = models.ForeignKey("clearing.Series", models.DO_NOTHING, verbose_name=_("series"), **UNCHECKED)
    buyer = models.ForeignKey(
        "clearing.TradingAccount", models.DO_NOTHING, verbose_name=_("buyer"), **UNCHECKED
    )
    seller = models.ForeignKey(
        "clearing.TradingAccount", models.DO_NOTHING, verbose_name=_("seller"), **UNCHECKED
    )
    buyer_member = models.ForeignKey("members.Member", models.DO_NOTHING, **UNCHECKED)
    seller_member = models.ForeignKey("members.Member", models.DO_NOTHING, **UNCHECKED)
    quantity = models.PositiveIntegerField(_("quantity"))
    price = price_field(_("price"))
    state = state_field(_("state"), State, State.REPORTED)
    # Empty in trades that were stored before senders were recorded.
    submission = models.ForeignKey(Submission, models.DO_NOTHING, null=True, **UNCHECKED)
    # Its cancellation or withdrawal.
    ended_by = models.ForeignKey(Submission, models.DO_NOTHING, null=True, **UNCHECKED)

    class Meta:
        verbose_name = _("trade")
        verbose_name_plural = _("trades")
        indexes = [
            # With the time, a page of a member's trades is read without sorting the rest. With the
            # account, one client's trades are picked out in the index; one of its own would slow each load.
            models.Index(fields=["day", "buyer_member", "time", "buyer"]),
            models.Index(fields=["day", "seller_member", "time", "seller"]),
        ]
        triggers = [
            pgtrigger.Trigger(
                name="cleared_trades_stand",
                when=pgtrigger.After,
                operation=pgtrigger.Update | pgtrigger.Delete,
                func="""
                    IF EXISTS (SELECT FROM clearing_session WHERE day >= OLD.day AND state = 'completed') THEN
                        RAISE EXCEPTION 'Trade % has been cleared', OLD.trade_id;
                    END IF;
                    RETURN NULL;
                """,
            )
        ]

    def __str__(self) -> str:
        return self.trade_id

    @transition(state, State.REPORTED, State.CANCELLED)
    def cancel(self, by: Submission | None = None) -> None:
        self.ended_by = by


class DayFlow(models.Model):
    """A member's standing trades of one day in one series, summed as they arrive.

    Order checks and estimates read this, so their cost does not grow with the number of trades.
    """

    day = models.DateField(_("trading day"))
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+")
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+")
    bought = models.BigIntegerField(default=0)
    sold = models.BigIntegerField(default=0)
    bought_value = value_field(_("value bought"), default=0)
    sold_value = value_field(_("value sold"), default=0)
    buy_trades = models.BigIntegerField(default=0)
    sell_trades = models.BigIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(name="one_flow", fields=["day", "member", "series"])]


class Order(models.Model):
    """Stands from `placed_at` until `ended_at` (cancelled or filled), and lapses at its day's close."""

    class Side(models.TextChoices):
        BUY = "buy", _("Buy")
        SELL = "sell", _("Sell")

    order_id = models.CharField(_("order id"), max_length=64, db_collation="C")
    day = models.DateField(_("trading day"))
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    # Empty in the orders that the first release stored.
    account = models.ForeignKey(
        "clearing.TradingAccount", models.PROTECT, null=True, related_name="+", db_index=False
    )
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    side = models.CharField(_("side"), max_length=4, choices=Side.choices)
    price = price_field(_("price"))
    quantity = models.PositiveIntegerField(_("quantity"))
    remaining = models.PositiveIntegerField(_("remaining"))
    placed_at = models.DateTimeField(_("placed"))
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True)
    # The file that all of this came from, if one did. Withdrawing the file withdraws the order.
    load = models.ForeignKey("loads.Load", models.DO_NOTHING, null=True, editable=False, **UNCHECKED)

    class Meta:
        verbose_name = _("order")
        verbose_name_plural = _("orders")
        constraints = [models.UniqueConstraint(name="order_id_per_day", fields=["day", "order_id"])]
        indexes = [
            models.Index(fields=["day", "series", "side", "price"]),
            models.Index(
                name="standing_orders", fields=["day", "member", "series"], condition=models.Q(ended_at=None)
            ),
        ]

    def __str__(self) -> str:
        return self.order_id


class OrderReduction(models.Model):
    """A partial fill. A market maker's quoted size is followed through these."""

    order = models.ForeignKey(Order, models.CASCADE, related_name="reductions")
    at = models.DateTimeField()
    remaining = models.PositiveIntegerField()


class SuppliedPrice(models.Model):
    class Kind(models.TextChoices):
        THEORETICAL = "theoretical", _("Theoretical price")
        FINAL = "final", _("Final price")

    day = models.DateField(_("trading day"))
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    kind = models.CharField(_("kind"), max_length=12, choices=Kind.choices)
    price = price_field(_("price"))
    supplied_at = models.DateTimeField(_("supplied"), default=clock.now)
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("supplied price")
        verbose_name_plural = _("supplied prices")
        constraints = [models.UniqueConstraint(name="one_supplied_price", fields=["day", "series", "kind"])]

    def __str__(self) -> str:
        return f"{self.series} {self.day}"
