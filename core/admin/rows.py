"""A row that the user can't edit, shown as the portal would show it rather than as a dead form."""

from dataclasses import replace
from typing import Any

from django.contrib.admin.utils import flatten
from django.db import models
from django.http import HttpRequest
from django.utils.text import capfirst
from django_fsm import FSMField

from core.admin.columns import column_of
from core.admin.links import admin_url
from core.web.blocks import Fact, Facts, Table
from core.web.values import Badge, as_html, read, state_badge


def row_badge(row: Any) -> Badge | None:
    states = (field.name for field in row._meta.fields if isinstance(field, FSMField))
    return next((state_badge(row, name) for name in states), None)


def row_facts(model_admin: Any, request: HttpRequest, row: Any) -> list[Facts]:
    badge = row_badge(row)
    beside_title = as_html(badge) if badge else None
    cards = []
    for title, options in model_admin.get_fieldsets(request, row):
        facts = (_fact(model_admin, name, row) for name in flatten(options["fields"]))
        cards.append(Facts([fact for fact in facts if fact.value != beside_title], title or ""))
    return cards


def _fact(model_admin: Any, name: Any, row: Any) -> Fact:
    shown = column_of(model_admin, name)
    value = read(row, shown.source, shown.kind)
    if isinstance(value, models.Manager):
        return Fact(shown.label, ", ".join(map(str, value.all())))
    if isinstance(value, models.Model) and model_admin.admin_site.is_registered(type(value)):
        return Fact(shown.label, value, link=admin_url(value))
    return Fact(shown.label, shown.html(row))


def inline_table(inline: Any) -> Table:
    """`inline` is one of the change form's `inline_admin_formsets`."""
    names = [name for _title, options in inline.fieldsets for name in flatten(options["fields"])]
    columns = [column_of(inline.opts, name) for name in names if name != inline.formset.fk.name]
    if inline.opts.show_change_link:
        columns[0] = replace(columns[0], link=admin_url)
    return Table(columns, inline.formset.get_queryset(), capfirst(inline.opts.verbose_name_plural))
