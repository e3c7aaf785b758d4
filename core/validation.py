"""Gives services the checks that a model's forms have."""

from typing import TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField

from core.refusals import Refusal

Row = TypeVar("Row", bound=Model)


def save_valid(row: Row) -> Row:
    """Saves the row, or refuses it and names the fields at fault."""
    # Cleaning assigns each field, which a protected state does not allow.
    states = [field.name for field in row._meta.fields if isinstance(field, FSMField)]
    try:
        row.full_clean(exclude=states)
    except ValidationError as error:
        labels = {field.name: f"{field.verbose_name}: " for field in row._meta.fields} | {
            NON_FIELD_ERRORS: ""
        }
        faults = " ".join(labels[name] + " ".join(messages) for name, messages in error.message_dict.items())
        raise Refusal(
            "invalid",
            _("The %(record)s is not valid. %(faults)s"),
            record=row._meta.verbose_name,
            faults=faults,
        ) from error
    row.save()
    return row
