"""A list's filters. Each adds fields to the list's form and narrows its rows by their values."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, time
from typing import Any, Protocol

from django import forms
from django.contrib.admin.utils import get_fields_from_path
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import DateTimeField, Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from core import clock

PLAUSIBLE_DAYS = [MinValueValidator(date(1990, 1, 1)), MaxValueValidator(date(2200, 1, 1))]
_NUMBER = re.compile(r"(?P<prefix>[A-Za-z]{2,3}-|)(?P<key>\d{1,12})(-\d+)?", re.ASCII)


def numbered(rows: QuerySet[Any], typed: str) -> Q:
    """Finds a row by a number such as TR-000005, which is made of its key and is in no column."""
    found = _NUMBER.fullmatch(typed.strip())
    if found and (row := rows.filter(pk=int(found["key"])).first()):
        prefix = found["prefix"].upper() or "[A-Z]+-"
        if any(re.fullmatch(f"{prefix}0*{row.pk}", str(name)) for name in (getattr(row, "number", ""), row)):
            return Q(pk=row.pk)
    return Q(pk__in=[])


class Filter(Protocol):
    def fields(self, page: Any) -> dict[str, forms.Field]: ...

    def narrow(self, rows: QuerySet[Any], chosen: dict[str, Any]) -> QuerySet[Any]: ...


@dataclass(frozen=True)
class ChoiceFilter:
    """`choices` are (value, label) pairs, or a function of the page that gives them."""

    field: str
    label: StrOrPromise
    choices: Iterable[tuple[Any, Any]] | Callable[[Any], Iterable[tuple[Any, Any]]]

    def fields(self, page: Any) -> dict[str, forms.Field]:
        choices = self.choices(page) if callable(self.choices) else self.choices
        options = [("", _("All")), *choices]
        return {self.field: forms.ChoiceField(label=self.label, choices=options, required=False)}

    def narrow(self, rows: QuerySet[Any], chosen: dict[str, Any]) -> QuerySet[Any]:
        return rows.filter(**{self.field: chosen[self.field]}) if chosen[self.field] else rows


@dataclass(frozen=True)
class DateRangeFilter:
    """Both ends are included. On a DateTimeField the days are Almaty's."""

    field: str
    from_label: StrOrPromise = _("From")
    to_label: StrOrPromise = _("To")

    def fields(self, page: Any) -> dict[str, forms.Field]:
        return {
            f"{self.field}_{end}": forms.DateField(label=label, required=False, validators=PLAUSIBLE_DAYS)
            for end, label in (("from", self.from_label), ("to", self.to_label))
        }

    def narrow(self, rows: QuerySet[Any], chosen: dict[str, Any]) -> QuerySet[Any]:
        annotation = rows.query.annotations.get(self.field)
        field = annotation.output_field if annotation else get_fields_from_path(rows.model, self.field)[-1]
        for end, lookup, hour in (("from", "gte", time.min), ("to", "lte", time.max)):
            if day := chosen[f"{self.field}_{end}"]:
                bound = clock.at(day, hour) if isinstance(field, DateTimeField) else day
                rows = rows.filter(**{f"{self.field}__{lookup}": bound})
        return rows
