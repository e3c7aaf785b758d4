from decimal import Decimal
from typing import Any

from django.db import models
from django_stubs_ext import StrOrPromise

PRICE_PLACES = 6
# For tables written a million rows at a time: the writer checks references in sets, and what they point
# to is never deleted. A foreign key's row-by-row check would cost more than the load itself.
UNCHECKED: dict[str, Any] = {"db_constraint": False, "db_index": False, "related_name": "+"}


def price_field(label: StrOrPromise, **options: Any) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(label, max_digits=18, decimal_places=PRICE_PLACES, **options)


def value_field(label: StrOrPromise, **options: Any) -> "models.DecimalField[Decimal, Decimal]":
    """A sum of quantity x price."""
    return models.DecimalField(label, max_digits=34, decimal_places=PRICE_PLACES, **options)
