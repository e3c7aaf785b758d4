"""A member's balance against its margins, session by session."""

from typing import Any

from django.db.models import F

from members.models import Member

SESSIONS = 250


def margin_history(member: Member) -> list[Any]:
    """From its certificates, oldest first. The balance is net of debt, as in the test for a call."""
    latest = member.certificates.order_by("-day").values(
        "day", "initial_margin", "maintenance_margin", "top_up", balance=F("margin") - F("debt")
    )
    return list(latest[:SESSIONS])[::-1]
