"""Makes and revokes API tokens."""

import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.refusals import Forbidden, Refusal
from core.roles import PROGRAM_ROLES, roles_of
from core.rules.text import Text
from core.states import lock
from core.validation import save_valid
from members.access.digests import digest_of
from members.access.models import ApiToken
from members.models import User

LONGEST_DAYS = 365
MOST_LIVE = 20


def is_program(user: User) -> bool:
    """The trading system or the depository, which get their tokens from the administrator."""
    roles = roles_of(user)
    return bool(roles) and roles <= set(PROGRAM_ROLES)


def live(user: User) -> QuerySet[ApiToken]:
    return user.tokens.filter(revoked_at=None, expires_at__gt=clock.now())


@transaction.atomic
def issue(
    user: User,
    name: str,
    *,
    roles: Iterable[str] | None = None,
    may_write: bool = True,
    days: int = LONGEST_DAYS,
) -> str:
    """Returns the secret, which can't be had again. With no `roles`, it has all that the user holds now."""
    user = lock(user)
    chosen = roles_of(user) if roles is None else set(roles)
    if not chosen or not chosen <= roles_of(user):
        raise Forbidden("token_roles", _("A token needs a role, and can have only those of its user."))
    if not 1 <= days <= LONGEST_DAYS:
        raise Refusal("token_life", _("A token lasts from 1 to %(days)s days."), days=LONGEST_DAYS)
    if live(user).count() >= MOST_LIVE:
        raise Refusal("too_many_tokens", _("A user can have %(most)s tokens. Revoke one."), most=MOST_LIVE)
    secret = f"kase_{secrets.token_urlsafe(32)}"
    token = ApiToken(
        user=user,
        name=name,
        beginning=secret[:11],
        digest=digest_of(secret),
        roles=sorted(map(str, chosen)),
        may_write=may_write,
        expires_at=clock.now() + timedelta(days=days),
    )
    save_valid(token)
    audit.record("issue_token", user, Text(_("API token made: %(token)s"), token=str(token)))
    return secret


@transaction.atomic
def revoke(token: ApiToken) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
        audit.record("revoke_token", token.user, Text(_("API token revoked: %(token)s"), token=str(token)))


def revoke_all(user: User) -> None:
    for token in live(user):
        revoke(token)


def narrow(user: User, kept: set[str]) -> None:
    """Takes every other role out of the user's tokens for good, and revokes those that are left with none."""
    for token in live(user):
        if roles := sorted(kept.intersection(token.roles)):
            ApiToken.objects.filter(pk=token.pk).update(roles=roles)
        else:
            revoke(token)
