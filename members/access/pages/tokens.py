"""A user's own API tokens."""

from typing import Any

from django.forms import BaseForm
from django.http import HttpResponse
from django.urls import reverse, reverse_lazy
from django.utils.translation import gettext_lazy as _

from core.roles import role_names
from core.web import Badge, Button, Column, FactRow, Link, ListPage, ServiceFormPage, UserPage
from members.access import tokens
from members.access.forms import TokenForm
from members.access.models import ApiToken
from members.access.pages.profile import CodeGuardedForm
from members.access.pages.secrets import show_token


def token_badge(token: ApiToken) -> Badge:
    if token.is_live:
        return Badge(_("In use"), "good")
    return Badge(_("Revoked") if token.revoked_at else _("Expired"))


TOKEN_COLUMNS = [
    Column(_("Token"), str),
    Column(_("Roles"), lambda token: role_names(token.roles)),
    Column(_("May make changes"), "may_write"),
    Column(_("Last used"), "used_at", "moment"),
    Column(_("Expires"), "expires_at", "moment"),
    Column(_("State"), token_badge),
]


def _revoke_link(token: ApiToken) -> Link | str:
    return Link(_("Revoke"), reverse("access:revoke_token", args=[token.pk])) if token.is_live else ""


class OwnTokens(UserPage):
    model = ApiToken

    def scope(self, rows: Any) -> Any:
        return rows.filter(user=self.request.user)


class Tokens(OwnTokens, ListPage):
    title = _("API tokens")
    intro = _("A token lets a program act as you, with the roles that you give it.")
    columns = [*TOKEN_COLUMNS, Column(_("Action"), _revoke_link)]
    empty = _("You have made no tokens.")
    buttons = [
        Button(_("API reference"), reverse_lazy("api:docs")),
        Button(_("Make a token"), reverse_lazy("access:new_token"), "add", primary=True),
    ]


class NewToken(CodeGuardedForm):
    title = submit_label = _("Make a token")
    form_class = TokenForm
    success_url = reverse_lazy("access:tokens")

    def perform(self, form: TokenForm) -> HttpResponse:
        return show_token(self.request, tokens.issue(self.user, **form.cleaned_data), self.success_url)


class RevokeToken(OwnTokens, ServiceFormPage):
    title = submit_label = _("Revoke the token")
    danger = True
    success_url = reverse_lazy("access:tokens")

    def get_facts(self) -> list[FactRow]:
        return [(_("Token"), str(self.object)), (_("Last used"), self.object.used_at, "moment")]

    def perform(self, form: BaseForm) -> None:
        tokens.revoke(self.object)
