"""Pages of our own inside the staff site."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.urls import URLPattern, path
from django.utils.translation import gettext as _

from core.roles import STAFF_ROLES, has_role
from core.web.pages import Page


class StaffPage(Page):
    """An audience, like MemberPage: use it alone, or before ListPage, DetailPage or ServiceFormPage."""

    def admit(self, user: Any) -> None:
        if not has_role(user, *STAFF_ROLES):
            raise PermissionDenied(_("This page is for the exchange's staff."))

    def scope(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows


PageClass = TypeVar("PageClass", bound=type[StaffPage])

_pages: list[tuple[str, str, type[StaffPage]]] = []


def staff_page(route: str, name: str) -> Callable[[PageClass], PageClass]:
    """In an app's `admin` module: serves the page at /admin/`route`, as `admin:name`."""

    def register(page: PageClass) -> PageClass:
        _pages.append((route, name, page))
        return page

    return register


def staff_urls() -> list[URLPattern]:
    return [path(route, admin.site.admin_view(page.as_view()), name=name) for route, name, page in _pages]
