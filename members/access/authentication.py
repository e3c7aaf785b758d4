"""`Authorization: Bearer kase_…`, for one query a request."""

from copy import copy
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from core import clock
from core.roles import STAFF_ROLES, has_role, roles_of
from members.access import second_factor
from members.access.digests import digest_of
from members.access.models import ApiToken
from members.models import User

CODE_HEADER = "X-One-Time-Code"
# So that a stream of requests is not a stream of writes.
NOTE_USE_EVERY = timedelta(minutes=5)


class TokenAuthentication(authentication.BaseAuthentication):
    def authenticate_header(self, request: Request) -> str:
        return "Bearer"

    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _space, secret = request.META.get("HTTP_AUTHORIZATION", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        try:
            token = ApiToken.objects.select_related("user__member").get(digest=digest_of(secret.strip()))
        except ApiToken.DoesNotExist:
            token = None
        if token is None or not token.is_live or not token.user.is_active:
            raise AuthenticationFailed(_("This token is unknown, expired or revoked."), "bad_token")
        writes = request.method not in SAFE_METHODS
        if writes and not token.may_write:
            raise PermissionDenied(_("This token may only read."), "read_only_token")
        user = _narrowed(token)
        if second_factor.is_required(user):
            _require_second_factor(request, user, writes)
        now = clock.now()
        if token.used_at is None or now - token.used_at > NOTE_USE_EVERY:
            ApiToken.objects.filter(pk=token.pk).update(used_at=now)
        return user, token


def _narrowed(token: ApiToken) -> User:
    """The user with only the token's roles, so that services see the scope too. Never save this copy."""
    user = copy(token.user)
    user.roles = sorted(roles_of(user).intersection(token.roles))
    user.is_superuser = False
    user.is_staff = has_role(user, *STAFF_ROLES)
    return user


def _require_second_factor(request: Request, user: User, writes: bool) -> None:
    if second_factor.device_of(user) is None:
        raise PermissionDenied(_("Set up two-step sign-in first."), "second_factor_needed")
    if not writes:
        return
    code = request.headers.get(CODE_HEADER)
    if not code:
        message = _("A change made as staff or as a signatory needs your app's code in %(header)s.")
        raise PermissionDenied(message % {"header": CODE_HEADER}, "code_needed")
    if not second_factor.accepts(user, code):
        raise PermissionDenied(second_factor.WRONG_CODE, "wrong_code")


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {
            "type": "http",
            "scheme": "bearer",
            "description": "Make a token on your profile page. With a staff or signatory role, "
            f"a request that changes something also needs the authenticator app's code in `{CODE_HEADER}`.",
        }
