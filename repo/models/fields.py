"""Field types and limits that the repo models share."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models.functions import Cast, Concat, Greatest, Length, LPad
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin
from django_stubs_ext import StrOrPromise

# Together these keep every product of a quantity and a price inside a money column.
MAX_PRICE = Decimal(10**9)
MAX_QUANTITY = 10**10


class Side(models.TextChoices):
    SELLER = "seller", _("Seller (borrows money)")
    BUYER = "buyer", _("Buyer (lends money)")


def other(side: str) -> str:
    return Side.BUYER if side == Side.SELLER else Side.SELLER


def fine_field(
    label: StrOrPromise, digits: int = 20, **options: Any
) -> "models.DecimalField[Decimal | None, Decimal]":
    """A price or a percentage, with 4 decimals."""
    return models.DecimalField(label, max_digits=digits, decimal_places=4, **options)


def number_in_sql(prefix: str) -> Concat:
    """A row's number as people quote it, for searches."""
    digits = Cast("pk", models.TextField())
    padded = LPad(digits, Greatest(Length(digits), 6), models.Value("0"))
    return Concat(models.Value(prefix), padded, output_field=models.TextField())


class Machine(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    class Meta:
        abstract = True


class Mandate(models.Model):
    """What a member that acts for a client must record (RR 4-1)."""

    commission_agreement = models.CharField(_("commission agreement"), max_length=100, blank=True)
    client_order = models.CharField(_("client's order"), max_length=100, blank=True)

    class Meta:
        abstract = True


class SideTerms(models.Model):
    """What the sides of a direct repo may agree otherwise (RA 35, 38)."""

    buyer_keeps_income = models.BooleanField(_("the buyer keeps income"), default=False)
    income_days = models.PositiveSmallIntegerField(
        _("agreed working days for passing on income"), null=True, blank=True
    )
    seller_votes = models.BooleanField(_("the seller votes"), default=False)

    class Meta:
        abstract = True
