"""Whoever has the server's command line has its database too. They can't be stopped, but they can be seen."""

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import alerts, stage
from core.rules.text import Text, Words
from members.access import edits
from members.models import User


@transaction.atomic
def disclose(action: str, user: User, what: Words) -> None:
    edits.shut_out(user)
    edits.record(action, user, _in_words(user, what))
    alert_staff(action, user, what)


def alert_staff(action: str, user: User, what: Words) -> None:
    if stage.is_live() and User.objects.filter(is_staff=True, is_active=True).exclude(pk=user.pk).exists():
        page = reverse("admin:members_user_change", args=[user.pk])
        alerts.raise_alert(f"access:{action}:{user.pk}", _in_words(user, what), page)


def _in_words(user: User, what: Words) -> Text:
    return Text(_("From the server's command line, for %(name)s: %(what)s"), name=user.username, what=what)
