"""One page of a list, found without counting a huge table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest

from core.web.exports import count_up_to

COUNTED_ROWS = 10_000
PAGE_PARAMETER = "page"


@dataclass(frozen=True)
class Paging:
    """`count` is a lower bound unless `is_exact`. `previous` and `next` are page numbers, or 0."""

    rows: list[Any]
    first: int
    last: int
    count: int
    is_exact: bool
    previous: int
    next: int


def page_of(
    rows: Any, request: HttpRequest, per_page: int, stored_count: Callable[[], int | None] = lambda: None
) -> Paging:
    asked = request.GET.get(PAGE_PARAMETER, "")
    number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 8 else 1
    start = (number - 1) * per_page
    found = list(rows[start : start + per_page + 1])
    shown = found[:per_page]
    last = start + len(shown)
    has_next = len(found) > per_page
    known = stored_count() if has_next else last
    count = count_up_to(rows, COUNTED_ROWS + 1) if known is None else known
    is_exact = known is not None or count <= COUNTED_ROWS
    return Paging(
        rows=shown,
        first=start + 1,
        last=last,
        count=count if is_exact else max(COUNTED_ROWS, last),
        is_exact=is_exact,
        previous=number - 1,
        next=number + 1 if has_next else 0,
    )
