from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from clearing.models.fields import price_field
from clearing.rules.contract import Contract
from core import calendar, clock
from core.db import money_field, state_field
from core.rules.money import TIYN, is_multiple
from members.validators import validate_code

SMALLEST_PRICE = Decimal("0.000001")


class Dated(models.Model):
    valid_from = models.DateField(_("in force from"), default=clock.today)

    class Meta:
        abstract = True


Terms = TypeVar("Terms", bound=Dated)


def in_force(history: Iterable[Terms], day: date) -> Terms:
    """The latest terms begun by `day`. The first terms also cover the days before them."""
    ordered = sorted(history, key=lambda terms: terms.valid_from)
    return next((terms for terms in reversed(ordered) if terms.valid_from <= day), ordered[0])


class ContractType(models.Model):
    class Underlying(models.TextChoices):
        CURRENCY = "currency", _("Currency")
        INDEX = "index", _("Index")
        SHARE = "share", _("Share")
        OTHER = "other", _("Other asset")

    code = models.CharField(
        _("code"), max_length=20, unique=True, validators=[validate_code], db_collation="C"
    )
    name = models.CharField(_("name"), max_length=200)
    underlying = models.CharField(
        _("underlying asset"), max_length=10, choices=Underlying.choices, default=Underlying.OTHER
    )
    tick = price_field(_("tick"), validators=[MinValueValidator(SMALLEST_PRICE)])
    tick_value = money_field(_("tick value"), validators=[MinValueValidator(TIYN)])

    class Meta:
        verbose_name = _("contract type")
        verbose_name_plural = _("contract types")
        ordering = ["code"]
        constraints = [
            models.CheckConstraint(name="tick_above_zero", condition=models.Q(tick__gt=0, tick_value__gt=0))
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def contract(self) -> Contract:
        return Contract(self.tick, self.tick_value)

    def terms_on(self, day: date) -> "ContractTerms":
        return in_force(self.terms.all(), day)


class ContractTerms(Dated):
    class LimitRule(models.IntegerChoices):
        ARTICLE_8 = 2010, _("2010: clearing rules, article 8")
        PROCEDURE = 2016, _("2016: price limit procedure")

    contract_type = models.ForeignKey(
        ContractType, models.CASCADE, related_name="terms", verbose_name=_("contract type")
    )
    guarantee = money_field(_("guarantee contribution"), validators=[MinValueValidator(0)])
    maintenance_pct = models.DecimalField(
        _("maintenance margin, %"),
        max_digits=7,
        decimal_places=4,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    limit_rule = models.IntegerField(
        _("limit-shift rule"), choices=LimitRule.choices, default=LimitRule.PROCEDURE
    )

    NAMED_BY = ["contract_type"]

    class Meta:
        verbose_name = _("terms of a contract type")
        verbose_name_plural = _("terms of contract types")
        constraints = [
            models.UniqueConstraint(name="type_terms_per_day", fields=["contract_type", "valid_from"])
        ]

    def __str__(self) -> str:
        return f"{self.contract_type} {self.valid_from}"


class Series(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class State(models.TextChoices):
        LIVE = "live", _("Live")
        EXECUTED = "executed", _("Executed")

    code = models.CharField(
        _("code"), max_length=40, unique=True, validators=[validate_code], db_collation="C"
    )
    contract_type = models.ForeignKey(
        ContractType, models.PROTECT, related_name="series", verbose_name=_("contract type")
    )
    listed_on = models.DateField(_("first trading day"), null=True, blank=True)
    execution_date = models.DateField(_("execution date"))
    starting_price = price_field(_("starting price"))
    state = state_field(_("state"), State, State.LIVE)

    class Meta:
        verbose_name = _("series")
        verbose_name_plural = _("futures series")
        ordering = ["contract_type__code", "execution_date", "code"]

    def __str__(self) -> str:
        return self.code

    def clean(self) -> None:
        if self.execution_date and not calendar.is_working_day(self.execution_date):
            raise ValidationError({"execution_date": _("An execution date must be a working day.")})
        if self.execution_date and self.listed_on and self.listed_on > self.execution_date:
            raise ValidationError({"listed_on": _("Trading must begin before the execution date.")})
        if self.contract_type_id and not _on_tick(self.starting_price, self.contract_type):
            raise ValidationError({"starting_price": _("This must be a multiple of the tick.")})

    @property
    def contract(self) -> Contract:
        return self.contract_type.contract

    @property
    def last_trading_day(self) -> date:
        return calendar.previous_working_day(self.execution_date)

    def terms_on(self, day: date) -> "SeriesTerms":
        return in_force(self.terms.all(), day)

    @transition(state, State.LIVE, State.EXECUTED)
    def execute(self) -> None: ...

    @transition(state, State.EXECUTED, State.LIVE)
    def undo_execution(self) -> None: ...


class SeriesTerms(Dated):
    series = models.ForeignKey(Series, models.CASCADE, related_name="terms", verbose_name=_("series"))
    price_limit = price_field(
        _("price limit, fixed"), null=True, blank=True, validators=[MinValueValidator(SMALLEST_PRICE)]
    )
    price_limit_pct = price_field(
        _("price limit, % of the price"),
        null=True,
        blank=True,
        validators=[MinValueValidator(SMALLEST_PRICE)],
    )
    margin_rate = money_field(
        _("margin rate set by the Board"), null=True, blank=True, validators=[MinValueValidator(TIYN)]
    )

    NAMED_BY = ["series"]

    class Meta:
        verbose_name = _("limit and rate of a series")
        verbose_name_plural = _("limits and rates of series")
        constraints = [
            models.UniqueConstraint(name="series_terms_per_day", fields=["series", "valid_from"]),
            models.CheckConstraint(
                name="one_kind_of_limit",
                condition=models.Q(price_limit__isnull=True) ^ models.Q(price_limit_pct__isnull=True),
                violation_error_message=_(
                    "Give the price limit either as a fixed amount or as a percentage."
                ),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.series} {self.valid_from}"

    def clean(self) -> None:
        series = getattr(self, "series", None)
        if series and series.contract_type_id and not _on_tick(self.price_limit, series.contract_type):
            raise ValidationError({"price_limit": _("This must be a multiple of the tick.")})


class SpreadRate(Dated):
    """The margin on each leg of a pair of opposite positions in two series (CR 12.3)."""

    first = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("first series"))
    second = models.ForeignKey(Series, models.PROTECT, related_name="+", verbose_name=_("second series"))
    rate = money_field(
        _("rate per leg"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0)],
        help_text=_("Leave empty to end this pairing from the date."),
    )

    class Meta:
        verbose_name = _("spread rate")
        verbose_name_plural = _("spread rates")
        constraints = [
            models.UniqueConstraint(name="spread_per_day", fields=["first", "second", "valid_from"])
        ]

    def __str__(self) -> str:
        return f"{self.first} / {self.second}"

    def clean(self) -> None:
        if not (self.first_id and self.second_id):
            return
        if self.first_id == self.second_id or self.first.contract_type_id != self.second.contract_type_id:
            raise ValidationError(
                _("A spread is made of two different series of one contract type (CR 1.1(30)).")
            )


def _on_tick(price: Decimal | None, contract_type: ContractType) -> bool:
    return price is None or is_multiple(price, contract_type.tick)
