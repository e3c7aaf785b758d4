"""Reads what a list's rows need for all of them at once, so that its queries don't grow with them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar

from django.db.models import Model, prefetch_related_objects

Row = TypeVar("Row", bound=Model)
Value = TypeVar("Value")


class Together(Generic[Row, Value]):
    """Makes a function of one row from one that gives a value for each of many rows, in their order.

    A fetched value lasts as long as that row object. A row that was not fetched is read by itself.
    """

    def __init__(self, read: Callable[[Sequence[Row]], Iterable[Value]]) -> None:
        self._read = read

    def __call__(self, row: Row) -> Value:
        fetched: dict[object, Value] = vars(row).get("_fetched", {})
        return fetched[self] if self in fetched else next(iter(self._read([row])))

    def fetch(self, rows: Sequence[Row]) -> None:
        for row, value in zip(rows, self._read(rows), strict=True):
            vars(row).setdefault("_fetched", {})[self] = value


# A path for `prefetch_related`, or a value to read together.
Need = str | Together[Any, Any]


def fetch(rows: Sequence[Model], needs: Iterable[Need]) -> None:
    """What `select_related` has brought already costs nothing."""
    needs = dict.fromkeys(needs if rows else ())
    prefetch_related_objects(rows, *(need for need in needs if isinstance(need, str)))
    for need in needs:
        if isinstance(need, Together):
            need.fetch(rows)


def _keep(row: Model, name: str, related: Iterable[Model]) -> None:
    """Leaves rows that are read already where `prefetch_related(name)` would, in a fraction of its time.

    So they are dropped as its are: when a row is added to them, and by `refresh_from_db`.
    """
    kept = getattr(row, name).get_queryset()
    kept._result_cache, kept._prefetch_done = list(related), True
    vars(row).setdefault("_prefetched_objects_cache", {})[name] = kept


def share_out(rows: Sequence[Model], name: str, related: Iterable[Model]) -> None:
    """In place of `prefetch_related(name)`: each row gets those of `related` that point to it."""
    if not rows:
        return
    link, by_owner = getattr(type(rows[0]), name).field, defaultdict(list)
    for each in related:
        by_owner[getattr(each, link.attname)].append(each)
    for row in rows:
        _keep(row, name, by_owner[row.pk])
        for each in by_owner[row.pk]:
            link.set_cached_value(each, row)


def links_in(model: type[Model], path: str = "") -> tuple[str, ...]:
    """The foreign keys that showing a dotted path follows. The empty path is the row's own name.

    A model whose `__str__` follows foreign keys lists them in `NAMED_BY`.
    """
    if not path:
        return tuple(link for name in getattr(model, "NAMED_BY", ()) for link in links_in(model, name))
    name, _dot, rest = path.replace("__", ".").partition(".")
    linked: Any = next((field.related_model for field in model._meta.fields if field.name == name), None)
    return (name, *(f"{name}__{link}" for link in links_in(linked, rest))) if linked else ()
