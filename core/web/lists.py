"""A list with search, filters, paging and export, declared by its columns."""

from collections.abc import Sequence
from functools import cached_property, reduce
from operator import or_
from typing import Any

from django import forms
from django.db.models import DateField, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core.rules.text import Words
from core.web.blocks import Column, Table
from core.web.exports import export
from core.web.filters import DateRangeFilter, Filter, numbered
from core.web.pages import Page
from core.web.paging import page_of
from core.web.sorting import Sorter, database_key, field_of

NOTHING_MATCHES = _("Nothing matches. Try other words or filters.")


def search_field(hint: Words = "") -> forms.Field:
    widget = forms.SearchInput({"placeholder": hint, "title": hint} if hint else {})
    return forms.CharField(label=_("Search"), required=False, max_length=100, widget=widget)


class ListPage(Page):
    """`get_queryset()` may give a plain list instead; search then looks in the columns."""

    template_name = "kit/list.html"
    columns: Sequence[Column] = ()
    search: Sequence[str] = ()
    filters: Sequence[Filter] = ()
    ordering: Sequence[str] = ()
    related: Sequence[str] = ()
    empty: Words = ""
    export_name = ""
    per_page = 50

    def get_columns(self) -> Sequence[Column]:
        return self.columns

    def count_all(self) -> int | None:
        """The length of the unfiltered list, where a stored sum makes counting needless."""
        return None

    def sort_key(self, rows: Any, column: Column) -> str:
        """What `rows.order_by()` sorts the column by, if the database can."""
        return database_key(rows, column)

    def matching(self, rows: QuerySet[Any], words: list[str]) -> QuerySet[Any]:
        for word in words:
            mentions = (Q(**{f"{name}__icontains": word}) for name in self.search)
            rows = rows.filter(reduce(or_, mentions, numbered(rows, word)))
        return rows

    @cached_property
    def all_filters(self) -> list[Filter]:
        """A list that declares no range of days takes one on its first column of dates."""
        filters = list(self.filters)
        if self.model and not any(isinstance(each, DateRangeFilter) for each in filters):
            dated = (each for each in self.columns if isinstance(field_of(self.model, each), DateField))
            if column := next(dated, None):
                label = format_lazy(_("{column}: from"), column=column.label)
                filters.append(DateRangeFilter(str(column.source).replace(".", "__"), label))
        return filters

    @cached_property
    def filter_form(self) -> forms.Form:
        form = forms.Form(self.request.GET)
        if self.search:
            form.fields["q"] = search_field()
        for each in self.all_filters:
            form.fields.update(each.fields(self))
        return form

    @cached_property
    def rows(self) -> Any:
        """Every row that passes the search and filters, in order."""
        if not self.filter_form.is_valid():
            return []
        chosen = self.filter_form.cleaned_data
        rows = self.get_queryset()
        words = chosen.get("q", "").split()
        if not isinstance(rows, QuerySet):
            return [row for row in rows if all(self._mentions(row, word) for word in words)]
        rows = self.matching(rows, words)
        for each in self.all_filters:
            rows = each.narrow(rows, chosen)
        if self.related:
            rows = rows.select_related(*self.related)
        if self.ordering:
            return rows.order_by(*self.ordering, "-pk")
        return rows if rows.ordered else rows.order_by("-pk")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "export" in request.GET and self.filter_form.is_valid():
            name = self.export_name or getattr(request.resolver_match, "url_name", "") or "list"
            return export(name, self._sorter.columns, self._sorter.sorted(), request.GET["export"])
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        is_narrowed = self.filter_form.has_changed()
        paging = page_of(
            self._sorter.sorted(),
            self.request,
            self.per_page,
            lambda: None if is_narrowed else self.count_all(),
        )
        empty = NOTHING_MATCHES if is_narrowed or paging.previous else self.empty
        return super().get_context_data(
            table=Table(
                self._sorter.columns, paging.rows, empty=empty, sorting=self._sorter.headings(paging.count)
            ),
            filter_form=self.filter_form,
            is_narrowed=is_narrowed,
            paging=paging,
            **kwargs,
        )

    @cached_property
    def _sorter(self) -> Sorter:
        return Sorter(self.rows, self.get_columns(), self.request.GET, self.sort_key)

    def _mentions(self, row: Any, word: str) -> bool:
        return any(word.casefold() in str(column.cell(row) or "").casefold() for column in self.get_columns())
