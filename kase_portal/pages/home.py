"""The first pages of members and of the public."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from core.reading import reading
from core.web import MemberPage, PublicPage
from core.web.navigation import member_menu, sign_in_url
from core.web.panels import member_panels, public_panels, user_panels
from kase_portal.pages.agenda import agenda_of

View = Callable[[HttpRequest], HttpResponseBase]


def first_page(member_home: View) -> View:
    """Sends each visitor to the first page that is theirs."""

    def view(request: HttpRequest) -> HttpResponseBase:
        user: Any = request.user
        if not user.is_authenticated:
            return redirect(sign_in_url())
        if user.member is not None:
            return member_home(request)
        return redirect("admin:index" if user.is_staff else member_menu.entries_for(user)[0].url)

    return view


class MemberHome(MemberPage):
    template_name = "kit/home.html"
    title = _("What must I do, and by when?")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        with reading():
            return render(request, self.template_name, self.get_context_data(**kwargs))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        panels = member_panels.draw(self.request, self.member) + user_panels.draw(
            self.request, self.request.user
        )
        panels.sort(key=lambda drawn: drawn[0].order)
        user: Any = self.request.user
        return super().get_context_data(agenda=agenda_of(self.member, user), panels=panels, **kwargs)


class Frame(MemberPage):
    template_name = "kit/frame.html"


class PublicHome(PublicPage):
    template_name = "kit/public.html"
    title = _("Public information")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(panels=public_panels.draw(self.request, self.request), **kwargs)
