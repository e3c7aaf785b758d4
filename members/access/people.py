"""Who may invite whom, and give which roles."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import audit
from core.refusals import Forbidden, Refusal
from core.roles import MEMBER_ROLES, OUTSIDE_ROLES, SIGNATORIES, STAFF_ROLES, Role, has_role
from core.rules.text import Text
from core.states import lock, lock_name
from core.validation import save_valid
from members.access import lockout, second_factor, tokens
from members.models import Member, User
from members.notices import notify

# Each takes its own step on an order, so one person holds at most one.
ORDER_ROLES = {Role.OPERATOR, *SIGNATORIES}


def may_manage(actor: Any, member: Member | None) -> bool:
    """Only a superuser manages staff: whoever can make a colleague can approve their own work."""
    if member is None or actor.is_superuser:
        return actor.is_active and actor.is_superuser
    return has_role(actor, Role.MEMBERSHIP) or (has_role(actor, Role.MEMBER_ADMIN) and actor.member == member)


def roles_open_to(member: Member | None) -> tuple[Role, ...]:
    return MEMBER_ROLES if member else (*STAFF_ROLES, *OUTSIDE_ROLES)


def is_invited(user: User) -> bool:
    """Has yet to choose a first password."""
    return user.is_active and not user.has_usable_password() and not tokens.is_program(user)


@transaction.atomic
def invite(
    actor: User,
    member: Member | None,
    username: str,
    email: str,
    roles: Iterable[str],
    first_name: str = "",
    last_name: str = "",
) -> User:
    """A firm's user names begin with its code, so that a name being taken says nothing of another firm."""
    require_manager(actor, member)
    lock_name("people")
    prefix = f"{member.code.lower()}." if member else ""
    user = User(
        username=prefix + User.normalize_username(username).lower().removeprefix(prefix),
        email=email,
        first_name=first_name,
        last_name=last_name,
        member=member,
        roles=_checked_roles(actor, member, roles),
    )
    user.set_unusable_password()
    _require_own_address(user)
    save_valid(user)
    _record("invite", user, Text(_("Invited as: %(roles)s"), roles=_role_words(user.roles)))
    return user


@transaction.atomic
def set_roles(actor: User, user: User, roles: Iterable[str]) -> User:
    user = _locked_for(actor, user)
    was, user.roles = user.roles, _checked_roles(actor, user.member, roles)
    if set(was) != set(user.roles):
        user.save()
        _record(
            "set_roles", user, Text(_("Roles are now: %(roles)s"), roles=_role_words(user.roles)), was=was
        )
    return user


@transaction.atomic
def set_active(actor: User, user: User, active: bool) -> User:
    user = _locked_for(actor, user)
    if user.is_active == active:
        return user
    user.is_active = active
    if active:
        _require_own_address(user)
        _require_fit_to_appoint(actor, user.roles)
    else:
        tokens.revoke_all(user)
    user.save()
    _record("enable" if active else "disable", user, _("Access restored") if active else _("Access closed"))
    return user


@transaction.atomic
def unlock(actor: User, user: User) -> None:
    lockout.forget_failures(_locked_for(actor, user))
    audit.record("unlock", user, _("Unlocked"))


@transaction.atomic
def set_details(actor: User, user: User, email: str, first_name: str, last_name: str) -> User:
    """For staff only: whoever sets the address can reset the password."""
    _require_staff(actor)
    user = _locked_for(actor, user)
    was = [user.email, user.first_name, user.last_name]
    user.email, user.first_name, user.last_name = email, first_name, last_name
    _require_own_address(user)
    save_valid(user)
    _record("set_details", user, _("Name or e-mail changed"), was=was)
    return user


@transaction.atomic
def reset_second_factor(actor: User, user: User) -> None:
    """For someone who has lost both the phone and the recovery codes."""
    _require_staff(actor)
    user = _locked_for(actor, user)
    second_factor.remove(user)
    tokens.revoke_all(user)
    _tell_the_firm(user, _("Two-step sign-in removed"))


@transaction.atomic
def allow_password_link(actor: User, user: User) -> User:
    """A firm's administrator may repeat an invitation, but not take over an account that is in use."""
    user = _locked_for(actor, user)
    if not is_invited(user):
        _require_staff(actor)
    _require_fit_to_appoint(actor, user.roles)
    _tell_the_firm(user, _("A new password link was made"))
    return user


def require_manager(actor: User, member: Member | None) -> None:
    if not may_manage(actor, member):
        raise Forbidden("not_your_user", _("You may not manage this user."))


def _require_staff(actor: User) -> None:
    if not actor.is_staff:
        raise Forbidden("staff_only", _("Only the exchange's staff can do this."))


def _locked_for(actor: User, user: User) -> User:
    lock_name("people")
    require_manager(actor, user.member)
    if actor.pk == user.pk:
        raise Forbidden("own_account", _("Another administrator must do this for you."))
    return lock(user)


def _checked_roles(actor: User, member: Member | None, roles: Iterable[str]) -> list[str]:
    chosen = set(roles)
    if not chosen or not chosen <= set(roles_open_to(member)):
        raise Refusal(
            "bad_roles", _("Give at least one role. A firm's roles are for its users, and no others are.")
        )
    if len(chosen & ORDER_ROLES) > 1:
        raise Refusal(
            "roles_clash", _("One person can be only one of operator, first signatory and second signatory.")
        )
    if len(chosen) > 1 and not chosen.isdisjoint({Role.AUDITOR, *OUTSIDE_ROLES}):
        raise Refusal("roles_clash", _("An auditor or an outside user holds no other role."))
    _require_fit_to_appoint(actor, chosen)
    return [role.value for role in Role if role in chosen]


def _require_fit_to_appoint(actor: User, roles: Iterable[str]) -> None:
    """Or an administrator's password alone would be enough to make a signatory."""
    appoints = settings.SECOND_FACTOR_REQUIRED and not set(roles).isdisjoint(SIGNATORIES)
    if appoints and second_factor.device_of(actor) is None:
        raise Refusal(
            "second_factor_needed",
            _("Set up two-step sign-in on your profile before you appoint a signatory."),
        )


def _require_own_address(user: User) -> None:
    colleagues = User.objects.filter(member=user.member, is_active=True).exclude(pk=user.pk)
    if user.email and colleagues.filter(email__iexact=user.email).exists():
        raise Refusal("email_taken", _("A colleague has this e-mail address. One person has one account."))


def _role_words(roles: list[str]) -> Text:
    places = ", ".join(f"%({role})s" for role in roles)
    return Text(places, **{role: Role(role).label for role in roles})


def _record(action: str, user: User, summary: Any, **details: Any) -> None:
    audit.record(action, user, summary, **details)
    _tell_the_firm(user, summary)


def _tell_the_firm(user: User, what: Any) -> None:
    if user.member:
        notify(user.member, "user", Text(_("A change to the user %(name)s"), name=user.username), what)
