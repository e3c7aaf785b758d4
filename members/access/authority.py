"""Who may manage whom, and which accounts no one person may hand out."""

from collections.abc import Iterable

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core import stage
from core.refusals import Forbidden, Refusal
from core.roles import SIGNATORIES, STAFF_ROLES, Role, has_role, roles_of
from members.access import second_factor, tokens
from members.models import Member, User

# Whoever holds one of these can be somebody's second person, or can make one.
_GUARDED_ROLES = {*SIGNATORIES, Role.MEMBER_ADMIN, *STAFF_ROLES, Role.CONFIRMER}


def may_manage(actor: User, member: Member | None) -> bool:
    """Only a superuser manages staff: whoever can make a colleague can approve their own work."""
    if member is None or actor.is_superuser:
        return actor.is_active and actor.is_superuser
    return has_role(actor, Role.MEMBERSHIP) or (has_role(actor, Role.MEMBER_ADMIN) and actor.member == member)


def require_manager(actor: User, member: Member | None) -> None:
    if not may_manage(actor, member):
        raise Forbidden("not_your_user", _("You may not manage this user."))


def is_invited(user: User) -> bool:
    """Has yet to choose a first password."""
    return user.is_active and not user.has_usable_password() and not tokens.is_program(user)


def needs_two(actor: User | None, roles: Iterable[str]) -> bool:
    """Whether an account with these roles, in the actor's hands, would make two people of one."""
    wanted = set(roles)
    # Read afresh, as a token shows only some of its user's roles.
    signs_for_it = (
        actor is not None
        and Role.OPERATOR in wanted
        and not roles_of(User.objects.get(pk=actor.pk)).isdisjoint(SIGNATORIES)
    )
    return (signs_for_it or not wanted.isdisjoint(_GUARDED_ROLES)) and stage.is_live()


def is_guarded(actor: User | None, user: User) -> bool:
    return needs_two(actor, STAFF_ROLES if user.is_superuser else user.roles)


def require_fit_to_appoint(actor: User, roles: Iterable[str]) -> None:
    """Or an administrator's password alone would be enough to make a signatory."""
    appoints = settings.SECOND_FACTOR_REQUIRED and not set(roles).isdisjoint(SIGNATORIES)
    if appoints and second_factor.device_of(actor) is None:
        raise Refusal(
            "second_factor_needed",
            _("Set up two-step sign-in on your profile before you appoint a signatory."),
        )


def require_own_address(user: User, email: str) -> None:
    colleagues = User.objects.filter(member=user.member, is_active=True).exclude(pk=user.pk)
    if email and colleagues.filter(email__iexact=email).exists():
        raise Refusal("email_taken", _("A colleague has this e-mail address. One person has one account."))
