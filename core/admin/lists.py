"""The admin's lists, drawn as the portal's are: filters in view, and no count of a huge table."""

from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.views.main import ERROR_FLAG, SEARCH_VAR, ChangeList
from django.core.exceptions import ValidationError
from django.db import models
from django.http import HttpRequest, QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin.columns import column_of
from core.web.blocks import Column, Table
from core.web.exports import count_up_to
from core.web.filters import DateRangeFilter
from core.web.lists import NOTHING_MATCHES, search_field
from core.web.paging import COUNTED_ROWS, PAGE_PARAMETER, page_of
from core.web.sorting import SORT_PARAMETER, Sorter, database_key


class DaysFilter(admin.FieldListFilter):
    """Every date in a `list_filter` is asked for as a first and a last day."""

    def __init__(self, *args: Any, field_path: str) -> None:
        label = _("{column}: from").format(column=args[0].verbose_name)
        self.days = DateRangeFilter(field_path, label)
        super().__init__(*args, field_path=field_path)  # type: ignore[misc]

    def expected_parameters(self) -> list[Any]:
        return list(self.days.fields(None))

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        try:
            chosen: dict[str, date | None] = {
                name: field.clean(request.GET.get(name)) for name, field in self.days.fields(None).items()
            }
        except ValidationError as error:
            raise IncorrectLookupParameters(error) from error
        return self.days.narrow(queryset, chosen)


admin.FieldListFilter.register(
    lambda field: isinstance(field, models.DateField), DaysFilter, take_priority=True
)


class StaffList(ChangeList):
    model_admin: Any

    def __init__(self, request: HttpRequest, *args: Any, **options: Any) -> None:
        self.request = request
        super().__init__(request, *args, **options)

    def get_filters_params(self, params: Any = None) -> Any:
        """A filter left at "All" is sent empty."""
        given = super().get_filters_params(params)
        return {
            name: values
            for name, values in given.items()
            if name not in (PAGE_PARAMETER, SORT_PARAMETER) and any(values)
        }

    def get_results(self, request: HttpRequest) -> None:
        self.paging = page_of(self.sorter.sorted(), request, self.list_per_page)
        self.result_list = self.paging.rows
        self.result_count = self.paging.count

    def context(self) -> dict[str, Any]:
        """What `kit/list.html` draws."""
        is_narrowed = bool(self.query or self.get_filters_params())
        columns = self.sorter.columns
        opener = replace(columns[0], link=self.url_for_result, working=None)
        empty = NOTHING_MATCHES if is_narrowed or self.paging.previous else ""
        return {
            "table": Table(
                [opener, *columns[1:]],
                self.result_list,
                empty=empty,
                sorting=self.sorter.headings(self.paging.count),
            ),
            "paging": self.paging,
            "filter_form": self._filter_form(),
            "is_narrowed": is_narrowed,
        }

    @cached_property
    def sorter(self) -> Sorter:
        columns = [column_of(self.model_admin, name) for name in self.list_display]
        keys = {}
        # A huge table says `sortable_by = []`, and is sorted once its filters have narrowed it.
        if self.model_admin.sortable_by != [] or count_up_to(self.queryset, COUNTED_ROWS + 1) <= COUNTED_ROWS:
            keys = {
                id(each): self._sort_key(name, each)
                for name, each in zip(self.list_display, columns, strict=True)
            }
        return Sorter(self.queryset, columns, self.request.GET, lambda rows, column: keys.get(id(column), ""))

    def _sort_key(self, name: Any, column: Column) -> str:
        declared = self.get_ordering_field(name)
        is_declared = isinstance(declared, str) and declared != name and not declared.startswith("-")
        return str(declared) if is_declared else database_key(self.queryset, column)

    def _filter_form(self) -> forms.Form:
        form = forms.Form(self.request.GET)
        if self.search_fields:
            form.fields[SEARCH_VAR] = search_field(self.search_help_text or "")
        for spec in self.filter_specs:
            form.fields.update(self._fields(spec))
        if form.fields:
            # What a link has narrowed the list by outlasts a change of filters.
            for name in self.request.GET.keys() - {*form.fields, PAGE_PARAMETER, SORT_PARAMETER, ERROR_FLAG}:
                form.fields[name] = forms.CharField(widget=forms.HiddenInput, required=False)
        return form

    def _fields(self, spec: Any) -> dict[str, forms.Field]:
        if isinstance(spec, DaysFilter):
            return spec.days.fields(None)
        name = spec.expected_parameters()[0]
        options = [
            (value, capfirst(choice["display"]))
            for choice in spec.choices(self)
            if (value := QueryDict(choice["query_string"][1:]).get(name))
        ]
        # Not a ChoiceField: the admin has judged the value, and a link may name one that is not offered.
        widget = forms.Select(choices=[("", _("All")), *options])
        return {name: forms.CharField(label=spec.title, widget=widget, required=False)}
