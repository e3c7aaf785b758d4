"""Alerts stand on the staff's first page until their cause is gone or someone clears them."""

from typing import Any

from core import clock, texts
from core.models import Alert


def raise_alert(key: str, message: Any, link: str = "") -> Alert:
    """Raising an open alert again only updates its words."""
    alert, _created = Alert.objects.update_or_create(
        key=key, cleared_at=None, defaults={"message": texts.store(message), "link": link}
    )
    return alert


def clear_alert(key: str) -> None:
    Alert.objects.filter(key=key, cleared_at=None).update(cleared_at=clock.now())
