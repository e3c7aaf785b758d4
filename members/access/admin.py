"""Users and tokens in the staff site. Every change goes through a service; no form edits a user's row."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.admin import ReadOnlyAdmin, column, service_action
from core.roles import Role, role_names
from core.web import Block, Button, Facts
from members.access import forms, lockout, people, second_factor, tokens
from members.access.models import ApiToken
from members.access.pages.changes import open_matters, outcome
from members.access.pages.people import (
    STANDING_NEEDS,
    is_closed,
    person_facts,
    roles_in_words,
    standing,
    token_table,
)
from members.access.pages.secrets import deliver_password_link, show_token
from members.access.pages.tokens import token_badge
from members.models import User
from members.signed_in import SignedInRequest


def _page_of(user: User) -> str:
    return reverse("admin:members_user_change", args=[user.pk])


class RoleFilter(admin.SimpleListFilter):
    title = _("role")
    parameter_name = "role"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return Role.choices

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(roles__contains=[self.value()]) if self.value() in Role.values else queryset


@admin.register(User)
class UserAdmin(ReadOnlyAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = ["username", "member", "full_name", "role_list", "last_login", "state"]
    list_filter = [RoleFilter, "member", "is_active"]
    list_select_related = ["member"]
    search_fields = ["username", "first_name", "last_name", "email"]
    fields = ["username", "member", "language", "date_joined"]
    full_name = column(_("Full name"), "get_full_name")
    role_list = column(_("Roles"), roles_in_words)
    state = column(_("State"), standing, needs=STANDING_NEEDS)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return not lookup.startswith("password") and super().lookup_allowed(lookup, value, request)

    def get_blocks(self, request: Any, obj: User) -> list[Block]:
        return [*open_matters(obj, request.user), Facts(person_facts(obj)), token_table(obj)]

    def get_buttons(self, request: Any, obj: User | None) -> list[Button]:
        buttons = super().get_buttons(request, obj)
        if obj is None:
            closed = "" if request.user.is_superuser else reverse("admin:members_user_invite_to_exchange")
            return [button for button in buttons if button.url != closed]
        return buttons if people.may_manage(request.user, obj.member) and obj != request.user else []

    @service_action(_("Invite a member's user"), form=forms.StaffInviteForm, row=False)
    def invite(self, request: SignedInRequest, **entries: Any) -> Any:
        user = people.invite(request.user, **entries)
        return user if tokens.is_program(user) else deliver_password_link(request, user, _page_of(user))

    @service_action(_("Add staff or an outside system"), form=forms.ExchangeInviteForm, row=False)
    def invite_to_exchange(self, request: SignedInRequest, **entries: Any) -> Any:
        return self.invite(request, member=None, **entries)

    @service_action(
        _("Change roles"), form=forms.RolesForm, form_kwargs=lambda user: {"user": user}, summary=person_facts
    )
    def change_roles(self, request: SignedInRequest, obj: User, roles: list[str]) -> Any:
        return outcome(people.set_roles(request.user, obj, roles))

    @service_action(
        _("Change name or e-mail"),
        form=forms.DetailsForm,
        initial=lambda user: {name: getattr(user, name) for name in forms.DetailsForm.base_fields},
    )
    def change_details(self, request: SignedInRequest, obj: User, **entries: Any) -> Any:
        return outcome(people.set_details(request.user, obj, **entries))

    @service_action(
        _("Send a password link"),
        available=lambda user: user.is_active and not tokens.is_program(user),
        summary=person_facts,
    )
    def password_link(self, request: SignedInRequest, obj: User) -> Any:
        return deliver_password_link(request, people.allow_password_link(request.user, obj), _page_of(obj))

    @service_action(
        _("Make a token"),
        form=forms.ProgramTokenForm,
        available=tokens.is_program,
        initial=lambda user: {"may_write": True},
    )
    def issue_token(self, request: SignedInRequest, obj: User, **entries: Any) -> Any:
        return show_token(request, people.issue_program_token(request.user, obj, **entries), _page_of(obj))

    @service_action(_("Unlock"), available=lockout.is_locked, summary=person_facts)
    def unlock(self, request: SignedInRequest, obj: User) -> None:
        people.unlock(request.user, obj)

    @service_action(
        _("Reset two-step sign-in"),
        available=second_factor.device_of,
        summary=person_facts,
        intro=_("Make sure who is asking. Their sessions and tokens end, and they set up an app afresh."),
        danger=True,
    )
    def reset_second_factor(self, request: SignedInRequest, obj: User) -> Any:
        people.reset_second_factor(request.user, obj)
        return outcome(obj)

    @service_action(
        _("Close access"), available=lambda user: user.is_active, summary=person_facts, danger=True
    )
    def disable(self, request: SignedInRequest, obj: User) -> None:
        people.set_active(request.user, obj, False)

    @service_action(_("Restore access"), available=is_closed, summary=person_facts)
    def enable(self, request: SignedInRequest, obj: User) -> Any:
        return outcome(people.set_active(request.user, obj, True))


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnlyAdmin):
    write_roles = [Role.MEMBERSHIP]
    list_display = ["name", "user", "beginning", "role_list", "may_write", "used_at", "expires_at", "state"]
    list_select_related = ["user"]
    search_fields = ["name", "beginning", "user__username"]
    fields = [*list_display, "made_at", "revoked_at"]
    readonly_fields = ["role_list", "state"]
    role_list = column(_("Roles"), lambda token: role_names(token.roles))
    state = column(_("State"), token_badge)

    @service_action(_("Revoke"), available=lambda token: token.is_live, danger=True)
    def revoke(self, request: SignedInRequest, obj: ApiToken) -> None:
        people.require_manager(request.user, obj.user.member)
        tokens.revoke(obj)
