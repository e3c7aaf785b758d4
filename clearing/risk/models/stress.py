from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from clearing.models import ContractType
from clearing.risk.rules.moves import LARGEST_FALL, LARGEST_RISE
from core import clock, formats, texts
from core.db import money_field
from core.rules.text import Words

# The names of the shocks that the product comes with, which are shown in the reader's language.
SHIPPED_NAMES = {
    "20 August 2015": _("20 August 2015"),
    "24 August 2015": _("24 August 2015"),
    "10 to 12 February 2014": _("10 to 12 February 2014"),
}


def _move_field(label: StrOrPromise) -> "models.DecimalField[Decimal, Decimal]":
    bounds = [MinValueValidator(LARGEST_FALL), MaxValueValidator(LARGEST_RISE)]
    return models.DecimalField(label, max_digits=6, decimal_places=2, default=Decimal(0), validators=bounds)


class Shock(models.Model):
    """Moves by kind of underlying asset, so that it also fits contract types listed later."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    currency_pct = _move_field(_("currencies, %"))
    index_pct = _move_field(_("indices, %"))
    share_pct = _move_field(_("shares, %"))
    other_pct = _move_field(_("other assets, %"))
    in_use = models.BooleanField(_("used in stress tests"), default=True)

    class Meta:
        verbose_name = _("shock")
        verbose_name_plural = _("shocks")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.title)

    @property
    def title(self) -> Words:
        return SHIPPED_NAMES.get(self.name, self.name)

    def move_of(self, contract_type: ContractType) -> Decimal:
        own = (move.percent for move in self.type_moves.all() if move.contract_type_id == contract_type.pk)
        return next(own, getattr(self, f"{contract_type.underlying}_pct"))


class TypeMove(models.Model):
    """Takes the place of the move of the type's kind of asset."""

    shock = models.ForeignKey(Shock, models.CASCADE, related_name="type_moves")
    contract_type = models.ForeignKey(
        ContractType, models.CASCADE, related_name="+", verbose_name=_("contract type")
    )
    percent = _move_field(_("move, %"))

    NAMED_BY = ["contract_type"]

    class Meta:
        verbose_name = _("move of one contract type")
        verbose_name_plural = _("moves of single contract types")
        constraints = [models.UniqueConstraint(name="one_move_per_type", fields=["shock", "contract_type"])]

    def __str__(self) -> str:
        return str(self.contract_type)


class StressRun(models.Model):
    day = models.DateField(_("session tested"))
    ran_at = models.DateTimeField(_("made"), default=clock.now)
    is_daily = models.BooleanField(_("daily run"))
    guarantee_funds = money_field(_("guarantee contributions held"))
    reserve_cap = models.JSONField()
    # [{"direction", "largest_one", "largest_two"}]: Workings, or None where nothing searched exhausts them.
    smallest_shocks = models.JSONField()

    class Meta:
        verbose_name = _("stress test")
        verbose_name_plural = _("stress tests")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{_('Stress test')} {formats.moment(self.ran_at)}"


class ShockResult(models.Model):
    """It keeps its own copy of the shock, which staff may change. Figures in JSON are stored Workings."""

    run = models.ForeignKey(StressRun, models.CASCADE, related_name="results")
    name = models.JSONField()
    prices = models.JSONField()
    members = models.JSONField()
    waterfalls = models.JSONField()
    failing = models.PositiveIntegerField(_("members that would fail"))
    uncovered = money_field(_("uncovered if the largest two fail"))

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return texts.show(self.name)
