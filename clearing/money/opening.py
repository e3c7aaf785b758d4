"""The money that an opening state brought in, which the bank's lines of that time must not bring again."""

from datetime import datetime

from members.models import Entry

ENTRY_KIND = "opening"


def balances_stood_at() -> datetime | None:
    """None in a portal that took no opening state."""
    return Entry.objects.filter(kind=ENTRY_KIND).values_list("value_at", flat=True).first()
