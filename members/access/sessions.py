"""Ends sessions for good, so that giving access back revives none."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.db.models.functions import Now

from members.models import User

HALFWAY_KEY = "password_accepted"


def end_all(user: User) -> None:
    """Those that still wait for a one-time code too."""
    open_now = Session.objects.filter(expire_date__gt=Now())
    Session.objects.filter(pk__in=[each.pk for each in open_now.iterator() if _is_of(each, user)]).delete()


def _is_of(session: Session, user: User) -> bool:
    data = session.get_decoded()
    return str(data.get(SESSION_KEY) or data.get(HALFWAY_KEY, {}).get("user")) == str(user.pk)
