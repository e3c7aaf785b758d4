"""Sorts a list by a column: in the database if the column is a field, and a short list by any column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib.admin.utils import NotRelationField, get_fields_from_path
from django.core.exceptions import FieldDoesNotExist
from django.db.models import F, JSONField, QuerySet
from django.http import QueryDict

from core.web.blocks import Column, Sorting, fetched
from core.web.exports import count_up_to
from core.web.paging import PAGE_PARAMETER

SORT_PARAMETER = "sort"
_MOST_IN_MEMORY = 1000
# Unicode puts these letters after «я».
_ALPHABET = str.maketrans(
    {letter: f"{after}\uffff" for letter, after in zip("әғёқңөұүһі", "агекноуухы", strict=True)}
)


def field_of(model: Any, column: Column) -> Any:
    """The model's field that the column shows as it is, if any."""
    if not isinstance(column.source, str):
        return None
    try:
        path: Any = get_fields_from_path(model, column.source.replace(".", "__"))
    except (FieldDoesNotExist, NotRelationField):
        return None
    is_single = not any(field.many_to_many or field.one_to_many for field in path)
    return path[-1] if is_single and path[-1].concrete else None


def database_key(rows: Any, column: Column) -> str:
    if not (isinstance(rows, QuerySet) and isinstance(column.source, str)):
        return ""
    key, query = column.source.replace(".", "__"), rows.query
    if query.is_sliced or query.combinator or query.distinct_fields:
        return ""
    if key in query.annotations or key in query.values_select:
        return key
    field = field_of(rows.model, column)
    is_plain = field and not (field.is_relation or isinstance(field, JSONField) or query.values_select)
    return key if is_plain else ""


@dataclass(frozen=True)
class Sorter:
    """`?sort=2` is the second column rising, and `?sort=-2` falling. Blanks come last either way."""

    rows: Any
    columns: Sequence[Column]
    asked: QueryDict
    key_of: Callable[[Any, Column], str] = database_key

    def sorted(self) -> Any:
        number = self._number()
        if not number:
            return self.rows
        column, falls = self.columns[abs(number) - 1], number < 0
        if key := self.key_of(self.rows, column):
            order = F(key).desc(nulls_last=True) if falls else F(key).asc(nulls_last=True)
            query = getattr(self.rows, "query", None)
            ties = [*query.order_by, *(query.values_select or ["-pk"])] if query else []
            return self.rows.order_by(order, *ties)
        if count_up_to(self.rows, _MOST_IN_MEMORY + 1) > _MOST_IN_MEMORY:
            return self.rows
        cells = [(column.cell(row), row) for row in fetched(self.rows, [column])]
        filled = sorted((pair for pair in cells if pair[0] is not None), key=_rank, reverse=falls)
        return [row for _cell, row in filled] + [row for cell, row in cells if cell is None]

    def headings(self, count: int) -> list[Sorting | None]:
        return [
            self._heading(number)
            if column.label and count > 1 and (count <= _MOST_IN_MEMORY or self.key_of(self.rows, column))
            else None
            for number, column in enumerate(self.columns, 1)
        ]

    def _number(self) -> int:
        asked = self.asked.get(SORT_PARAMETER, "")
        return (
            int(asked) if re.fullmatch("-?[0-9]{1,2}", asked) and abs(int(asked)) <= len(self.columns) else 0
        )

    def _heading(self, number: int) -> Sorting:
        now, query = self._number(), self.asked.copy()
        query.pop(PAGE_PARAMETER, None)
        query[SORT_PARAMETER] = str(-number if now == number else number)
        return Sorting(f"?{query.urlencode()}", {number: "ascending", -number: "descending"}.get(now, ""))


def _rank(pair: tuple[Any, Any]) -> tuple[int, Any]:
    """A column may mix numbers, dates and words."""
    cell = pair[0]
    if isinstance(cell, Decimal | int):
        return 0, cell
    return (1, cell.isoformat()) if isinstance(cell, date) else (2, str(cell).casefold().translate(_ALPHABET))
