"""Who may open a page. A page that names no audience opens to nobody."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import ImproperlyConfigured, PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views.generic import TemplateView

from core.refusals import Refusal
from core.roles import require_role
from core.rules.text import Words
from core.web.blocks import Block, Button
from core.web.navigation import sign_in_url


class Page(TemplateView):
    """Shows `get_blocks()`, or its own `template_name`. Combine it with an audience."""

    template_name = "kit/page.html"
    frame = "base.html"
    needs_sign_in = True
    roles: Sequence[str] = ()
    title: Words = ""
    intro: Words = ""
    buttons: Sequence[Button] = ()
    model: Any = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.needs_sign_in and not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path(), sign_in_url())
        try:
            self.admit(request.user)
            if self.roles:
                require_role(request.user, *self.roles)
            response = super().dispatch(request, *args, **kwargs)
        except Refusal as refusal:
            response = render(request, "kit/refused.html", {"refusal": refusal}, status=refusal.http_status)
        if request.user.is_authenticated:
            add_never_cache_headers(response)
        return response

    def admit(self, user: Any) -> None:
        raise ImproperlyConfigured(
            f"{type(self).__name__} needs MemberPage, UserPage, PublicPage or StaffPage"
        )

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        """The part of `model`'s rows that this audience may see."""
        raise ImproperlyConfigured(f"{type(self).__name__} must say in get_queryset() which rows it shows")

    def get_queryset(self) -> Any:
        return self.scope(self.model._default_manager.all())

    def get_title(self) -> Words:
        return self.title

    def get_buttons(self) -> Iterable[Button]:
        return self.buttons

    def get_blocks(self) -> Iterable[Block]:
        return ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {
            "frame": self.frame,
            "title": self.get_title(),
            "intro": self.intro,
            "buttons": list(self.get_buttons()),
            "blocks": list(self.get_blocks()),
            **super().get_context_data(**kwargs),
        }


class PublicPage(Page):
    needs_sign_in = False

    def admit(self, user: Any) -> None:
        """Anyone."""


class UserPage(Page):
    """For any signed-in user, or those with one of `roles`, with or without a member."""

    def admit(self, user: Any) -> None:
        """Signing in is enough."""


class MemberPage(Page):
    """For a member's users. `model`'s rows are narrowed to that member through `member_field`."""

    member_field = "member"
    member: Any

    def admit(self, user: Any) -> None:
        self.member = getattr(user, "member", None)
        if self.member is None:
            raise PermissionDenied(_("This page is for the users of a member firm."))

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(**{self.member_field: self.member})

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {"member": self.member, **super().get_context_data(**kwargs)}
