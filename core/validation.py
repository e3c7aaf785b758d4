"""Gives services the checks that a model's forms have."""

from collections.abc import Iterator
from contextlib import contextmanager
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
    with _refusing(row):
        row.full_clean(exclude=states)
    row.save()
    return row


def checked(row: Row) -> Row:
    """With no query, for rows that are stored in bulk. References and constraints are the caller's affair."""
    skipped = [field.name for field in row._meta.fields if field.is_relation or isinstance(field, FSMField)]
    with _refusing(row):
        row.full_clean(exclude=skipped, validate_unique=False, validate_constraints=False)
    return row


@contextmanager
def _refusing(row: Model) -> Iterator[None]:
    try:
        yield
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
