"""Reads an edited table of dated terms as what it changes, and from when."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from clearing.models.contracts import Dated, in_force


def changes_of(
    before: Sequence[Dated], after: Sequence[Dated], *fields: str
) -> Iterator[tuple[date, dict[str, Any]]]:
    """The days on which the figure made of `fields` takes a new value, oldest first.

    A new value runs on through later rows that only carried the old one over, as a decision's does.
    """

    def figure(terms: Dated) -> dict[str, Any]:
        return {name: getattr(terms, name) for name in fields}

    old_rows, new_rows = ({terms.valid_from: figure(terms) for terms in rows} for rows in (before, after))
    replaced = replacement = None
    for day in sorted({*old_rows, *new_rows}):
        old, new = figure(in_force(before, day)), figure(in_force(after, day))
        if old != replaced:
            replaced = replacement = None
        if old_rows.get(day) != new_rows.get(day) and new != (replacement or old):
            replaced, replacement = old, new
            yield day, new
