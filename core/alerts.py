"""Alerts stand on the staff's first page until their cause is gone or someone clears them."""

from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from core import audit, clock, texts
from core.models import Alert
from core.rules.text import Text, Words


def raise_alert(key: str, message: Words, link: str = "") -> Alert:
    """Raising an open alert again only updates its words."""
    alert, _created = Alert.objects.update_or_create(
        key=key, cleared_at=None, defaults={"message": texts.store(message), "link": link}
    )
    return alert


def tell_colleagues(subject: Model, what: Words) -> None:
    """For a grave step that one person may take. The timetable and scenarios are nobody, and raise none."""
    if actor := audit.actor():
        message = Text(_("Done by %(user)s with no second person: %(what)s"), user=actor, what=what)
        raise_alert(f"alone:{subject._meta.model_name}:{subject.pk}", message)


def clear_alert(key: str) -> None:
    clear_alerts([key])


def clear_alerts(keys: list[str]) -> None:
    Alert.objects.filter(key__in=keys, cleared_at=None).update(cleared_at=clock.now())
