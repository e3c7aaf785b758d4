"""Admin columns and read-only fields, drawn as the portal draws them."""

from decimal import Decimal
from typing import Any

from django.contrib.admin.utils import get_fields_from_path, label_for_field, lookup_field
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.html import strip_tags
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField

from core.rules.text import Words
from core.web.blocks import Column
from core.web.values import Kind, read


def column(label: Words, source: Any, kind: Kind = "text", *, order: str = "", **options: Any) -> Any:
    """A `core.web.Column` as a ModelAdmin attribute, to be named in `list_display` or `readonly_fields`."""
    return staticmethod(_display(Column(label, source, kind, **options), order))


def money_column(source: Any, label: Words, **options: Any) -> Any:
    return column(label, source, "money", **options)


def state_column(source: str = "state", label: Words = "", **options: Any) -> Any:
    return column(label or _("State"), source, "state", **options)


def text_column(source: Any, label: Words, **options: Any) -> Any:
    return column(label, source, **options)


def column_of(model_admin: Any, name: Any) -> Column:
    """The column for an entry of an admin's or an inline's `list_display` or `fields`."""
    model = model_admin.model
    display = name if callable(name) else getattr(model_admin, name, None)
    if found := getattr(display, "column", None) or field_column(model, name):
        return found
    label = strip_tags(str(label_for_field(name, model, model_admin)))
    if name == "__str__":
        return Column(capfirst(label), str)
    return Column(capfirst(label), lambda row: lookup_field(name, row, model_admin)[2])


def field_column(model: type[models.Model], name: Any) -> Column | None:
    """The column for a model's field, its kind told from the field's type."""
    if not isinstance(name, str):
        return None
    try:
        field: Any = get_fields_from_path(model, name)[-1]
    except FieldDoesNotExist:
        return None
    if not field.concrete or field.many_to_many:
        return None
    kind = _kind_of(field)
    # Django names a link that has no label after its attribute, in English.
    is_unnamed = field.is_relation and isinstance(field.verbose_name, str)
    label = field.related_model._meta.verbose_name if is_unnamed else field.verbose_name
    return Column(capfirst(label), _unpadded(name) if kind == "number" else name, kind)


def _unpadded(name: str) -> Any:
    def number(row: Any) -> Decimal | None:
        value = read(row, name)
        return None if value is None else Decimal(f"{Decimal(value).normalize():f}")

    return number


def _kind_of(field: Any) -> Kind:
    if isinstance(field, FSMField) or (field.choices and field.name in ("state", "status")):
        return "state"
    if isinstance(field, models.DecimalField):
        return "money" if (field.max_digits, field.decimal_places) == (22, 2) else "number"
    if isinstance(field, models.IntegerField) and not (field.primary_key or field.choices):
        return "number"
    if isinstance(field, models.DateField):
        return "moment" if isinstance(field, models.DateTimeField) else "date"
    return "text"


def _display(shown: Column, order: str) -> Any:
    def display(row: Any) -> str:
        return shown.html(row)

    if isinstance(shown.source, str):
        display.__name__ = shown.source.replace(".", "__")
    elif order:
        display.__name__ = order
    vars(display).update(short_description=shown.label, column=shown)
    if order:
        vars(display).update(admin_order_field=order)
    return display
