"""The stamp that every write to the market's terms replaces: see `database`."""

from uuid import UUID

from django.db.models import QuerySet

from clearing.limits.models import Stamp
from core.compiled import compiled


def current_stamp() -> str | None:
    """None until the first such write."""
    return "".join(map(str, _tokens())) or None


@compiled
def _tokens() -> QuerySet[Stamp, UUID]:
    return Stamp.objects.order_by("token").values_list("token", flat=True)
