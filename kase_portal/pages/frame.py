"""What the sidebar and header of every page show."""

from functools import cached_property
from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst

from core import clock, stage
from core.web import navigation
from core.web.navigation import Entry, Group, Section, url_if_any
from core.web.panels import Restriction, restrictions_of
from kase_portal.demo.controls import Bar
from kase_portal.golive.panels import SETTING_UP
from members.notices import unread_count

UNLISTED_ORDER = 1000


class Chrome:
    """Lazy, so that a template with no frame costs no query."""

    def __init__(self, request: HttpRequest) -> None:
        self.request = request
        self.user: Any = getattr(request, "user", None)

    @cached_property
    def menu(self) -> list[Section]:
        if self.user.is_staff:
            entries = navigation.staff_menu.entries_for(self.user) + self._unlisted_models()
        else:
            entries = navigation.member_menu.entries_for(self.user)
        return navigation.sections(entries, self.request.path)

    @cached_property
    def parent(self) -> Entry | None:
        """The menu's entry that this page lies under."""
        current = next((section.current for section in self.menu if section.current), None)
        return current if current and current.url != self.request.path else None

    @cached_property
    def unread(self) -> int:
        return unread_count(self.user)

    @cached_property
    def restrictions(self) -> list[Restriction]:
        member = getattr(self.user, "member", None)
        return restrictions_of(member) if member else []

    def now(self) -> Any:
        return clock.now()

    def is_live(self) -> bool:
        member = getattr(self.user, "member", None)
        return not SETTING_UP.count(member) if member else stage.is_live()

    def urls(self) -> dict[str, str]:
        return {
            "sign_in": navigation.sign_in_url(),
            "sign_out": url_if_any("access:logout") or reverse("admin:logout"),
            "profile": url_if_any("access:profile"),
            "notices": url_if_any("members:notices"),
        }

    def demo_bar(self) -> Bar | None:
        return Bar(self.user) if settings.DEMO else None

    def _unlisted_models(self) -> list[Entry]:
        """A model that no `panels.py` has placed is listed under its app."""
        listed = {entry.url_name for entry in navigation.staff_menu.entries}
        groups = {str(entry.group.label): entry.group for entry in navigation.staff_menu.entries}
        menu = navigation.Menu(visible=lambda user: True)
        for model, model_admin in admin.site._registry.items():
            options = model._meta
            url_name = f"admin:{options.app_label}_{options.model_name}_changelist"
            wanted = getattr(model_admin, "in_menu", False) and model_admin.has_view_permission(self.request)
            if wanted and url_name not in listed:
                app = str(options.app_config.verbose_name)
                group = groups.setdefault(app, Group(app, UNLISTED_ORDER))
                menu.add(capfirst(options.verbose_name_plural), url_name, group)
        return menu.entries


def chrome(request: HttpRequest) -> dict[str, Chrome]:
    return {"chrome": Chrome(request)}
