"""A command carries its caller's key: a retry gets the first result, and changed content a conflict."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext_lazy as _

from core.refusals import Conflict

Row = TypeVar("Row", bound=Model)


def first_use(
    rows: QuerySet[Row], key: str, agrees: Callable[[Row], bool] = lambda known: True, /, **content: Any
) -> Row | None:
    """The row that the key made, or None if the key is new. Call it under the lock that guards `rows`.

    `content` names the fields that must be as they were, and `agrees` compares what no field holds.
    """
    known = rows.filter(key=key).first()
    if known and not (
        all(getattr(known, name) == value for name, value in content.items()) and agrees(known)
    ):
        message = _("The key “%(key)s” was already used for something else.")
        raise Conflict("key_reused", message, key=key)
    return known
