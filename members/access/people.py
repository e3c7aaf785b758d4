"""Inviting and changing users. What could make two people of one waits in `changes`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core import alerts, audit, stage
from core.refusals import Forbidden, Refusal
from core.roles import MEMBER_ROLES, OUTSIDE_ROLES, SIGNATORIES, STAFF_ROLES, Role
from core.rules.text import Text
from core.states import lock, lock_name
from core.validation import save_valid
from members import ledger
from members.access import approvals, authority, custody, edits, lockout, password_links, tokens
from members.access.approvals import Change
from members.access.authority import is_invited, may_manage, require_manager  # noqa: F401  (released here)
from members.models import Member, User

# Each takes its own step on an order, so one person holds at most one.
ORDER_ROLES = {Role.OPERATOR, *SIGNATORIES}


def roles_open_to(member: Member | None) -> tuple[Role, ...]:
    return MEMBER_ROLES if member else (*STAFF_ROLES, *OUTSIDE_ROLES)


def invite(
    actor: User,
    member: Member | None,
    username: str,
    email: str,
    roles: Iterable[str],
    first_name: str = "",
    last_name: str = "",
) -> User:
    """A firm's user names begin with its code, so that a name being taken says nothing of another firm.

    A user who needs a second person's approval is inactive until it comes.
    """
    require_manager(actor, member)
    with _acting(actor):
        user = _new_user(member, username, email, _checked_roles(actor, member, roles))
        user.first_name, user.last_name = first_name, last_name
        user.is_active = not authority.is_guarded(actor, user)
        save_valid(user)
        words = Text(_("Invited as: %(roles)s"), roles=edits.role_words(user.roles))
        if user.is_active:
            edits.record("invite", user, words)
        else:
            audit.record("invite", user, words)
            approvals.ask(actor, user, Change.INVITE)
    return user


@transaction.atomic
def add_user(member: Member | None, username: str, email: str, roles: Iterable[str], **details: str) -> User:
    """For an opening state, whose load has checked who sent it. Nobody is told, and no link is sent."""
    user = _new_user(member, username, email, _fitting_roles(member, roles), **details)
    audit.record(
        "add", save_valid(user), Text(_("Roles are now: %(roles)s"), roles=edits.role_words(user.roles))
    )
    return user


def _new_user(member: Member | None, username: str, email: str, roles: list[str], **details: str) -> User:
    lock_name("people")
    prefix = f"{member.code.lower()}." if member else ""
    username = prefix + User.normalize_username(username).lower().removeprefix(prefix)
    user = User(username=username, email=email, member=member, roles=roles, **details)
    user.set_unusable_password()
    authority.require_own_address(user, email)
    return user


def set_roles(actor: User, user: User, roles: Iterable[str]) -> User:
    with _acting(actor):
        user = _locked_for(actor, user)
        chosen = _checked_roles(actor, user.member, roles)
        gained = set(chosen) - set(user.roles)
        if authority.needs_two(actor, gained) and not _appoints_a_colleague(actor, user, gained):
            approvals.ask(actor, user, Change.ROLES, roles=chosen)
        elif set(chosen) != set(user.roles):
            edits.set_roles(user, chosen)
    return user


def set_active(actor: User, user: User, active: bool) -> User:
    """Closing waits for nobody, and not for the books."""
    with _acting(actor, may_ask=active):
        user = _locked_for(actor, user)
        if user.is_active == active:
            return user
        if active:
            authority.require_own_address(user, user.email)
            authority.require_fit_to_appoint(actor, user.roles)
        if active and authority.is_guarded(actor, user):
            approvals.ask(actor, user, Change.RESTORE)
        else:
            edits.set_active(user, active)
    return user


def unlock(actor: User, user: User) -> None:
    with _acting(actor, may_ask=False):
        lockout.forget_failures(_locked_for(actor, user))
        audit.record("unlock", user, _("Unlocked"))


def set_details(actor: User, user: User, email: str, first_name: str, last_name: str) -> User:
    """For staff only: whoever sets the address can reset the password."""
    _require_staff(actor)
    entries = {"email": email, "first_name": first_name, "last_name": last_name}
    with _acting(actor):
        user = _locked_for(actor, user)
        authority.require_own_address(user, email)
        if all(getattr(user, name) == value for name, value in entries.items()):
            return user
        if authority.is_guarded(actor, user):
            approvals.ask(actor, user, Change.DETAILS, **entries)
        else:
            edits.set_details(user, **entries, alone=True)
    return user


def reset_second_factor(actor: User, user: User) -> None:
    """For someone who has lost both the phone and the recovery codes."""
    _require_staff(actor)
    with _acting(actor):
        user = _locked_for(actor, user)
        if authority.is_guarded(actor, user):
            approvals.ask(actor, user, Change.APP)
        else:
            edits.remove_second_factor(user)


def allow_password_link(actor: User, user: User) -> User:
    """A firm's administrator may repeat an invitation, but not take over an account that is in use."""
    with _acting(actor):
        user = _locked_for(actor, user)
        if not is_invited(user):
            _require_staff(actor)
        authority.require_fit_to_appoint(actor, user.roles)
        edits.tell(user, _("A new password link was made"))
    return user


def send_password_link(actor: User, user: User) -> str:
    """Returns the link if no e-mail could be sent and the actor may pass it on alone. Otherwise, nothing."""
    if not user.is_active:
        return ""
    if not authority.is_guarded(actor, user):
        return password_links.deliver(user)
    if not password_links.send(user):
        with _acting(actor):
            approvals.ask(actor, _locked_for(actor, user), Change.LINK)
    return ""


def issue_program_token(actor: User, user: User, name: str, *, may_write: bool, days: int) -> str:
    """Whoever has it can speak as the trading system or the depository, so all staff are told."""
    require_manager(actor, user.member)
    with _acting(actor, may_ask=False):
        if not tokens.is_program(lock(user)):
            raise Refusal("not_available", _("This can't be done now."))
        if may_write and stage.is_live():
            words = Text(_("%(who)s made an API token for %(name)s."), who=actor.username, name=user.username)
            alerts.raise_alert(f"access:token:{user.pk}", words)
        return tokens.issue(user, name, may_write=may_write, days=days)


@contextmanager
def _acting(actor: User, *, may_ask: bool = True) -> Iterator[None]:
    with transaction.atomic(), audit.acting_as(actor.username):
        # An approval locks the books and then the people, so whatever may ask for one does the same.
        if may_ask:
            ledger.lock_books()
        yield


def _appoints_a_colleague(actor: User, user: User, gained: set[str]) -> bool:
    """A firm may make a signatory of someone whom no one person set up, and who set up nobody."""
    return (
        not actor.is_staff
        and user.is_active
        and gained <= set(SIGNATORIES)
        and Role.MEMBER_ADMIN not in user.roles
        and not custody.handlers(user)
        and not custody.handled_by(user)
    )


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
    chosen = _fitting_roles(member, roles)
    authority.require_fit_to_appoint(actor, chosen)
    return chosen


def _fitting_roles(member: Member | None, roles: Iterable[str]) -> list[str]:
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
    return [role.value for role in Role if role in chosen]
