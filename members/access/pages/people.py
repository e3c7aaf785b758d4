"""A firm's users, for its own administrator."""

from typing import Any

from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core import audit
from core.roles import Role, role_names
from core.web import (
    Badge,
    Block,
    Button,
    Column,
    DetailPage,
    FactRow,
    ListPage,
    MemberPage,
    ServiceFormPage,
    Table,
    action,
)
from members.access import approvals, lockout, people, second_factor, tokens
from members.access.forms import InviteForm, RolesForm
from members.access.pages.changes import open_matters, outcome, waiting_table
from members.access.pages.profile import second_factor_badge
from members.access.pages.secrets import deliver_password_link
from members.access.pages.tokens import TOKEN_COLUMNS
from members.approvals.models import Approval
from members.models import User

ADMINISTRATORS = [Role.MEMBER_ADMIN]
EVENTS_SHOWN = 30
STANDING_NEEDS = (approvals.has_pending, lockout.locked_out)


def person_url(user: User) -> str:
    return reverse("access:person", args=[user.pk])


def roles_in_words(user: User) -> str:
    return str(_("Superuser")) if user.is_superuser else role_names(user.roles)


def is_closed(user: User) -> bool:
    return not user.is_active and not approvals.has_pending(user)


def standing(user: User) -> Badge:
    if not user.is_active:
        return Badge(_("Access closed")) if is_closed(user) else Badge(_("Awaiting approval"), "warn")
    if lockout.is_locked(user):
        return Badge(_("Locked out"), "bad")
    return Badge(_("Invited"), "warn") if people.is_invited(user) else Badge(_("Active"), "good")


def person_facts(user: User) -> list[tuple[Any, ...]]:
    return [
        (_("State"), standing(user)),
        (_("Full name"), user.get_full_name()),
        (_("E-mail"), user.email),
        (_("Roles"), roles_in_words(user)),
        (_("Two-step sign-in"), second_factor_badge(user)),
        (_("Last signed in"), user.last_login, "moment"),
    ]


def token_table(user: User) -> Table:
    return Table(TOKEN_COLUMNS, tokens.live(user), _("API tokens"), empty=_("No tokens are in use."))


class FirmUsers(MemberPage):
    model = User
    roles = ADMINISTRATORS

    @property
    def actor(self) -> Any:
        return self.request.user


class People(FirmUsers, ListPage):
    title = _("People")
    columns = [
        Column(_("User name"), "username", link=person_url),
        Column(_("Full name"), "get_full_name"),
        Column(_("Roles"), roles_in_words),
        Column(_("Two-step sign-in"), second_factor_badge, needs=[second_factor.is_set_up]),
        Column(_("Last signed in"), "last_login", "moment"),
        Column(_("State"), standing, needs=STANDING_NEEDS),
    ]
    search = ["username", "first_name", "last_name", "email"]
    buttons = [Button(_("Invite a user"), reverse_lazy("access:invite"), "add", primary=True)]

    def get_blocks(self) -> list[Block]:
        waiting = approvals.of_firm(self.member).filter(state=Approval.State.PENDING)
        return [waiting_table(waiting, self.actor)] if waiting else []


class Invite(FirmUsers, ServiceFormPage):
    title = submit_label = _("Invite a user")
    form_class = InviteForm
    success_url = reverse_lazy("access:people")

    def perform(self, form: InviteForm) -> object:
        user = people.invite(self.actor, self.member, **form.cleaned_data)
        return deliver_password_link(self.request, user, person_url(user))


class Person(FirmUsers, DetailPage):
    # Sign-ins make the whole history too long for a page.
    show_history = False

    def get_facts(self) -> list[FactRow]:
        return person_facts(self.object)

    def get_blocks(self) -> list[Block]:
        return open_matters(self.object, self.actor)

    def get_tables(self) -> list[Table]:
        columns = [
            Column(_("When"), "at", "moment"),
            Column(_("What happened"), "summary"),
            Column(_("Who"), "actor"),
        ]
        events = audit.history(self.object).exclude(action="sign_in").reverse()[:EVENTS_SHOWN]
        return [token_table(self.object), Table(columns, events, _("History"))]

    def get_buttons(self) -> list[Button]:
        return [Button(ChangeRoles.title, reverse("access:roles", args=[self.object.pk]))]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        if self.object.pk == self.actor.pk:
            context.update(buttons=[], intro=_("Only another administrator can change your own access."))
        return context

    @action(_("Invite again"), roles=ADMINISTRATORS, available=people.is_invited)
    def invite_again(self) -> Any:
        user = people.allow_password_link(self.actor, self.object)
        return deliver_password_link(self.request, user, person_url(user))

    @action(_("Unlock"), roles=ADMINISTRATORS, available=lockout.is_locked)
    def unlock(self) -> None:
        people.unlock(self.actor, self.object)

    @action(_("Close access"), roles=ADMINISTRATORS, available=lambda user: user.is_active, danger=True)
    def disable(self) -> None:
        people.set_active(self.actor, self.object, False)

    @action(_("Restore access"), roles=ADMINISTRATORS, available=is_closed)
    def enable(self) -> Any:
        return outcome(people.set_active(self.actor, self.object, True))


class ChangeRoles(FirmUsers, ServiceFormPage):
    title = submit_label = _("Change roles")
    form_class = RolesForm

    def get_form_kwargs(self) -> dict[str, object]:
        return {"user": self.object}

    def get_facts(self) -> list[FactRow]:
        return [(_("User name"), self.object.username), *person_facts(self.object)]

    def get_success_url(self, result: Any) -> str:
        return person_url(self.object)

    def perform(self, form: RolesForm) -> object:
        return outcome(people.set_roles(self.actor, self.object, form.cleaned_data["roles"]))
