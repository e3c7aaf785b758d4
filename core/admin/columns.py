"""Admin columns and read-only fields, drawn as the portal draws them."""

from decimal import Decimal
from typing import Any

from django.contrib.admin.utils import get_fields_from_path
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_fsm import FSMField

from core.web.blocks import Column
from core.web.values import Kind, read


def column(label: Any, source: Any, kind: Kind = "text", *, order: str = "", **options: Any) -> Any:
    """A `core.web.Column` as a ModelAdmin attribute, to be named in `list_display` or `readonly_fields`."""
    return staticmethod(_display(Column(label, source, kind, **options), order))


def money_column(source: Any, label: Any, **options: Any) -> Any:
    return column(label, source, "money", **options)


def state_column(source: str = "state", label: Any = "", **options: Any) -> Any:
    return column(label or _("State"), source, "state", **options)


def text_column(source: Any, label: Any, **options: Any) -> Any:
    return column(label, source, **options)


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
    return Column(capfirst(field.verbose_name), _unpadded(name) if kind == "number" else name, kind)


def _unpadded(name: str) -> Any:
    def number(row: Any) -> Decimal | None:
        value = read(row, name)
        return None if value is None else Decimal(f"{value.normalize():f}")

    return number


def field_display(model: type[models.Model], name: Any) -> Any:
    """What stands in `list_display` for a field that the kit draws better than the admin does."""
    found = field_column(model, name)
    if found is None:
        return name
    is_json = isinstance(get_fields_from_path(model, name)[-1], models.JSONField)
    return _display(found, name) if found.kind != "text" or is_json else name


def _kind_of(field: Any) -> Kind:
    if isinstance(field, FSMField) or (field.choices and field.name in ("state", "status")):
        return "state"
    if isinstance(field, models.DecimalField):
        return "money" if (field.max_digits, field.decimal_places) == (22, 2) else "number"
    if isinstance(field, models.DateField):
        return "moment" if isinstance(field, models.DateTimeField) else "date"
    return "text"


def _display(shown: Column, order: str) -> Any:
    def display(row: Any) -> str:
        html = shown.html(row)
        return format_html('<span class="k-amount">{}</span>', html) if shown.is_numeric else html

    if isinstance(shown.source, str):
        display.__name__ = shown.source.replace(".", "__")
    elif order:
        display.__name__ = order
    vars(display).update(short_description=shown.label, column=shown)
    if order:
        vars(display).update(admin_order_field=order)
    return display
