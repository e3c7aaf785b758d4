"""Who else may hold the keys of an account, as the audit trail tells it."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit
from core.models import AuditEvent
from members.models import User

# After these, the password may be in hands other than those that read the account's e-mail.
_EXPOSING = ("set_details", "show_password_link")
_HANDLING = ("invite", *_EXPOSING)


def vouch(user: User) -> None:
    """Two people have looked at the account, so what one did to it before no longer counts."""
    audit.record("vouch", user, _("Two people vouched for the account"))


def handlers(user: User) -> set[str]:
    """Those who alone invited the user, changed their address or were shown their password link."""
    return set(_handling(user).values_list("actor", flat=True))


def is_exposed(user: User) -> bool:
    return _handling(user).filter(action__in=_EXPOSING).exists()


def handled_by(user: User) -> list[User]:
    touched = AuditEvent.objects.filter(
        subject_type=User._meta.label_lower, actor=user.username, action__in=_HANDLING
    )
    accounts = User.objects.filter(pk__in=set(touched.values_list("subject_id", flat=True)), is_active=True)
    return [account for account in accounts if user.username in handlers(account)]


def token_makers(usernames: Iterable[str]) -> set[str]:
    """Those who have been shown a token of one of these users."""
    ids = map(str, User.objects.filter(username__in=usernames).values_list("pk", flat=True))
    made = AuditEvent.objects.filter(
        subject_type=User._meta.label_lower, subject_id__in=list(ids), action="issue_token"
    )
    return set(made.values_list("actor", flat=True))


def may_be_one_person(one: User, other: User) -> bool:
    return not _circle(one).isdisjoint(_circle(other))


def _circle(user: User) -> set[str]:
    """The user, their handlers, the handlers of those, and so on."""
    names, newcomers = {user.username}, [user]
    while newcomers:
        found = set().union(*map(handlers, newcomers)) - names
        names |= found
        newcomers = list(User.objects.filter(username__in=found))
    return names


def _handling(user: User) -> QuerySet[AuditEvent]:
    events = audit.history(user)
    vouched = events.filter(action="vouch").last()
    return events.filter(action__in=_HANDLING, pk__gt=vouched.pk if vouched else 0)
