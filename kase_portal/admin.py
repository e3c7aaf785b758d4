"""Fits the staff site together. The admin imports this once its site exists."""

from typing import Any

import django_otp.plugins.otp_totp.admin  # noqa: F401  (registers what is taken off below)
from django.contrib import admin
from django.contrib.auth import admin as auth_admin  # noqa: F401  (the same)
from django.contrib.auth.models import Group
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.generic import RedirectView
from django_otp.plugins.otp_totp.models import TOTPDevice

import core.admin.exchange  # noqa: F401  (registers its pages)
from core.admin.pages import staff_urls


def sign_in(request: HttpRequest) -> HttpResponse:
    """Staff sign in where everyone does."""
    if request.user.is_authenticated and not request.user.is_staff:
        raise PermissionDenied(_("This page is for the exchange's staff."))
    query = urlencode({"next": request.GET.get("next", reverse("admin:index"))})
    return redirect(f"{reverse('access:login')}?{query}")


def extra_urls() -> list[URLPattern]:
    return [
        path("login/", sign_in),
        path("password_change/", RedirectView.as_view(pattern_name="access:password")),
        *staff_urls(),
    ]


site: Any = admin.site
site.extra_urls = extra_urls
# Nobody may read another's TOTP secret.
site.unregister(TOTPDevice)
# Roles take the place of groups.
site.unregister(Group)
