"""The admin's lists, drawn as the portal's are: filters in view, and no count of a huge table."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.templatetags.admin_list import result_headers
from django.contrib.admin.views.main import ERROR_FLAG, ORDER_VAR, SEARCH_VAR, ChangeList
from django.core.exceptions import ValidationError
from django.db import models
from django.http import HttpRequest, QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from core.admin.columns import column_of
from core.web.blocks import Sorting, Table
from core.web.filters import DateRangeFilter
from core.web.lists import NOTHING_MATCHES, search_field
from core.web.paging import PAGE_PARAMETER, page_of


class DaysFilter(admin.FieldListFilter):
    """Every date in a `list_filter` is asked for as a first and a last day."""

    def __init__(self, *args: Any, field_path: str) -> None:
        self.days = DateRangeFilter(field_path)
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
        return {name: values for name, values in given.items() if name != PAGE_PARAMETER and any(values)}

    def get_results(self, request: HttpRequest) -> None:
        self.paging = page_of(self.queryset, request, self.list_per_page)
        self.result_list = self.paging.rows
        self.result_count = self.paging.count

    def context(self) -> dict[str, Any]:
        """What `kit/list.html` draws."""
        is_narrowed = bool(self.query or self.get_filters_params())
        columns = [column_of(self.model_admin, name) for name in self.list_display]
        opener = replace(columns[0], link=self.url_for_result, working=None)
        empty = NOTHING_MATCHES if is_narrowed or self.paging.previous else ""
        return {
            "table": Table(
                [opener, *columns[1:]], self.result_list, empty=empty, sorting=list(self._sorting())
            ),
            "paging": self.paging,
            "filter_form": self._filter_form(),
            "is_narrowed": is_narrowed,
        }

    def _sorting(self) -> Iterator[Sorting | None]:
        for place, header in enumerate(result_headers(self)):
            if not header["sortable"]:
                yield None
                continue
            leads = header["sorted"] and header["sort_priority"] == 1
            rising = leads and header["ascending"]
            url = self.get_query_string({ORDER_VAR: f"-{place}" if rising else place, PAGE_PARAMETER: None})
            yield Sorting(url, "ascending" if rising else "descending" if leads else "")

    def _filter_form(self) -> forms.Form:
        form = forms.Form(self.request.GET)
        if self.search_fields:
            form.fields[SEARCH_VAR] = search_field(self.search_help_text or "")
        for spec in self.filter_specs:
            form.fields.update(self._fields(spec))
        if form.fields:
            # The order, and what a link has narrowed the list by, outlast a change of filters.
            for name in self.request.GET.keys() - {*form.fields, PAGE_PARAMETER, ERROR_FLAG}:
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
