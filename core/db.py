"""Field types and database guards that every app's models share."""

from decimal import Decimal
from typing import Any

import pgtrigger
from django.db import models
from django_fsm import FSMField
from django_stubs_ext import StrOrPromise

MAX_MONEY = Decimal("999999999999999.99")


def money_field(label: StrOrPromise, **options: Any) -> "models.DecimalField[Decimal, Decimal]":
    # Wider than MAX_MONEY, the most that one payment may be, so that sums fit too.
    return models.DecimalField(label, max_digits=22, decimal_places=2, **options)


def state_field(label: StrOrPromise, states: type[models.TextChoices], default: str) -> Any:
    """Protected: only a transition changes it. `refresh_from_db` skips it, so read the row again instead."""
    return FSMField(label, choices=states.choices, default=default, protected=True, editable=False)


def append_only() -> list[pgtrigger.Trigger]:
    """For `Meta.triggers`: PostgreSQL refuses to change, delete or truncate the table's rows."""
    return [
        pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete),
        pgtrigger.Trigger(
            name="no_truncate",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION '% is append-only', TG_TABLE_NAME;",
        ),
    ]
