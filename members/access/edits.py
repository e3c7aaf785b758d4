"""What a change does to a user, once it is allowed. Call these on a locked row."""

from django.utils.translation import gettext_lazy as _

from core import audit
from core.roles import Role, roles_of
from core.rules.text import Text, Words
from core.validation import save_valid
from members import mail
from members.access import second_factor, sessions, tokens
from members.models import User
from members.notices import notify


def set_roles(user: User, roles: list[str]) -> None:
    was, user.roles = user.roles, roles
    user.save()
    tokens.narrow(user, roles_of(user) if user.is_superuser else set(was) & set(roles))
    sessions.end_all(user)
    record("set_roles", user, Text(_("Roles are now: %(roles)s"), roles=role_words(roles)), was=was)


def set_active(user: User, active: bool) -> None:
    user.is_active = active
    user.save()
    shut_out(user)
    record("enable" if active else "disable", user, _("Access restored") if active else _("Access closed"))


def set_details(user: User, email: str, first_name: str, last_name: str, *, alone: bool) -> None:
    was, moved = [user.email, user.first_name, user.last_name], user.email != email
    if moved:
        words = _(
            "The e-mail address is now %(email)s. If you did not ask for this, tell the exchange at once."
        )
        _write_to(user, Text(words, email=email))
    user.email, user.first_name, user.last_name = email, first_name, last_name
    save_valid(user)
    # Only the first of these counts against the account: see `custody`.
    record("set_details" if moved and alone else "amend_details", user, _("Name or e-mail changed"), was=was)


def remove_second_factor(user: User) -> None:
    second_factor.remove(user)
    shut_out(user)
    tell(user, _("Two-step sign-in removed"))


def start_afresh(user: User) -> None:
    """Leaves no way in but a new password link."""
    user.set_unusable_password()
    user.save()
    if second_factor.device_of(user):
        second_factor.remove(user)
    shut_out(user)


def shut_out(user: User) -> None:
    tokens.revoke_all(user)
    sessions.end_all(user)


def role_words(roles: list[str]) -> Text:
    places = ", ".join(f"%({role})s" for role in roles)
    return Text(places, **{role: Role(role).label for role in roles})


def record(action: str, user: User, summary: Words, **details: object) -> None:
    audit.record(action, user, summary, **details)
    tell(user, summary)


def tell(user: User, what: Words) -> None:
    """The firm gets a notice. Those who get no notices are written to, unless they have yet to be let in."""
    if user.member:
        notify(user.member, "user", _subject(user), what)
    if user.has_usable_password() and not (user.member and user.is_active):
        _write_to(user, what)


def _write_to(user: User, what: Words) -> None:
    mail.queue(user, _subject(user), what)


def _subject(user: User) -> Text:
    return Text(_("A change to the user %(name)s"), name=user.username)
