from decimal import Decimal
from typing import Any, TypeAlias

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from clearing.limits.rules.shifts import Bounds
from clearing.models.contracts import SMALLEST_PRICE
from clearing.models.fields import price_field
from core import clock, formats
from core.db import MAX_MONEY, append_only, money_field
from core.rules.money import TIYN

OptionalDecimal: TypeAlias = "models.DecimalField[Any, Decimal | None]"


class Side(models.TextChoices):
    UPPER = "upper", _("Upper limit")
    LOWER = "lower", _("Lower limit")


class Shift(models.Model):
    """A change of a series' bounds or margin rate during a day. The latest one holds until the session."""

    class Cause(models.TextChoices):
        ARTICLE_8 = "2010", _("Orders at the limit (CR 8)")
        PROCEDURE = "2016", _("Orders at the limit (PL 3)")
        DECISION = "decision", _("Decision")

    day = models.DateField(_("trading day"), db_index=True)
    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    cause = models.CharField(_("cause"), max_length=10, choices=Cause.choices)
    bound = models.CharField(_("limit under pressure"), max_length=5, choices=Side.choices, blank=True)
    # When its condition was met. `made_at` is well after this only if orders were reported late.
    at = models.DateTimeField(_("time"))
    made_at = models.DateTimeField(_("recorded"), default=clock.now)
    lower_before = price_field(_("lower limit before"))
    upper_before = price_field(_("upper limit before"))
    rate_before = money_field(_("margin rate before"))
    lower = price_field(_("lower limit"))
    upper = price_field(_("upper limit"))
    margin_rate = money_field(_("margin rate"))
    raised_rate: OptionalDecimal = money_field(_("margin rate raised by a shift"), null=True)
    halt_until = models.DateTimeField(_("trading halted until"), null=True)
    # By what each explains: cause, lower, upper, margin_rate. A figure that did not change has none.
    workings = models.JSONField()

    class Meta:
        verbose_name = _("limit shift")
        verbose_name_plural = _("limit shifts")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.series} {formats.moment(self.at)}"

    @property
    def bounds(self) -> Bounds:
        """Written with the tick's decimals."""
        to_tick = self.series.contract.to_tick
        return Bounds(to_tick(self.lower), to_tick(self.upper))


class Review(models.Model):
    """A moment at which a day's orders must be looked at again.

    With a series it is a countdown: the bound shifts then, if the orders pressing on it still stand.
    """

    day = models.DateField()
    due_at = models.DateTimeField(db_index=True)
    series = models.ForeignKey("clearing.Series", models.CASCADE, null=True, related_name="+", db_index=False)
    bound = models.CharField(max_length=5, choices=Side.choices, blank=True)


class LimitDecision(models.Model):
    """The Board's or the valuation committee's new limit or rate for a series (CR 8.7, PL 18)."""

    series = models.ForeignKey("clearing.Series", models.PROTECT, related_name="+", verbose_name=_("series"))
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )
    valid_from = models.DateField(_("in force from"))
    price_limit: OptionalDecimal = price_field(
        _("price limit, fixed"),
        null=True,
        blank=True,
        validators=[MinValueValidator(SMALLEST_PRICE), MaxValueValidator(Decimal(10) ** 9)],
    )
    price_limit_pct: OptionalDecimal = price_field(
        _("price limit, % of the price"),
        null=True,
        blank=True,
        validators=[MinValueValidator(SMALLEST_PRICE), MaxValueValidator(1000)],
    )
    margin_rate: OptionalDecimal = money_field(
        _("margin rate"),
        null=True,
        blank=True,
        validators=[MinValueValidator(TIYN), MaxValueValidator(MAX_MONEY)],
    )
    ordinary_rate = models.BooleanField(
        _("the margin rate follows the limit again"), default=False, db_default=False
    )
    made_at = models.DateTimeField(_("recorded"), default=clock.now)

    class Meta:
        verbose_name = _("decision on limits")
        verbose_name_plural = _("decisions on limits")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.series} {formats.day(self.valid_from)}"


class Stamp(models.Model):
    """Replaced by a trigger whenever a table that order checks and first pages remember is written to."""

    token = models.UUIDField(primary_key=True)
