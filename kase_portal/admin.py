"""Fits the staff site together. The admin imports this once its site exists."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

import core.admin.exchange  # noqa: F401  (registers its pages)
from core.admin.pages import staff_urls
from core.web.navigation import url_if_any


def sign_in(request: HttpRequest) -> HttpResponse:
    """Staff sign in where everyone does."""
    if request.user.is_authenticated and not request.user.is_staff:
        raise PermissionDenied(_("This page is for the exchange's staff."))
    if url := url_if_any("access:login"):
        return redirect(f"{url}?{urlencode({'next': request.GET.get('next', reverse('admin:index'))})}")
    return admin.site.login(request)


def extra_urls() -> list[URLPattern]:
    return [path("login/", sign_in), *staff_urls()]


site: Any = admin.site
site.extra_urls = extra_urls
