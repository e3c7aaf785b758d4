"""The roles that a user can hold."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from core.refusals import Forbidden


class Role(models.TextChoices):
    MEMBER_ADMIN = "member_admin", _("Member's administrator")
    VIEWER = "viewer", _("Viewer")
    OPERATOR = "operator", _("Operator")
    FIRST_SIGNATORY = "first_signatory", _("First signatory")
    SECOND_SIGNATORY = "second_signatory", _("Second signatory")
    CLEARING = "clearing", _("Clearing staff")
    RISK = "risk", _("Risk staff")
    MEMBERSHIP = "membership", _("Membership staff")
    AUDITOR = "auditor", _("Auditor (read only)")
    TRADING_SYSTEM = "trading_system", _("Trading system")
    DEPOSITORY = "depository", _("Central Depository")
    CONFIRMER = "confirmer", _("Confirmation System user")


SIGNATORIES = (Role.FIRST_SIGNATORY, Role.SECOND_SIGNATORY)
MEMBER_ROLES = (Role.MEMBER_ADMIN, Role.VIEWER, Role.OPERATOR, *SIGNATORIES)
WORKING_STAFF = (Role.CLEARING, Role.RISK, Role.MEMBERSHIP)
STAFF_ROLES = (*WORKING_STAFF, Role.AUDITOR)
OUTSIDE_ROLES = (Role.TRADING_SYSTEM, Role.DEPOSITORY, Role.CONFIRMER)
PROGRAM_ROLES = (Role.TRADING_SYSTEM, Role.DEPOSITORY)
SECOND_FACTOR_ROLES = (*STAFF_ROLES, *SIGNATORIES)


def roles_of(user: Any) -> set[str]:
    """A superuser holds every staff role, and no member's."""
    return {*user.roles, *(STAFF_ROLES if user.is_superuser else ())} if user.is_active else set()


def has_role(user: Any, *roles: str) -> bool:
    """Whether the user holds any of the roles."""
    return not roles_of(user).isdisjoint(roles)


def role_names(roles: Iterable[str]) -> str:
    return ", ".join(str(Role(role).label) for role in roles)


def require_role(user: Any, *roles: str) -> None:
    if not has_role(user, *roles):
        raise Forbidden(
            "role_needed", _("This needs one of these roles: %(roles)s."), roles=role_names(roles)
        )
