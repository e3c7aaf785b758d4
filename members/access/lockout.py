"""What django-axes needs from us, and what we ask of it."""

from collections.abc import Sequence
from ipaddress import ip_address
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.fetching import Together
from members.models import User


def client_address(request: HttpRequest) -> str | None:
    """The address that the outermost of our own proxies saw."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    try:
        return str(ip_address(hops[-1 - settings.TRUSTED_PROXIES].strip().partition("%")[0]))
    except (IndexError, ValueError):
        return None


def locked_out_page(request: HttpRequest, response: Any = None, credentials: Any = None) -> HttpResponse:
    minutes = int(settings.AXES_COOLOFF_TIME.total_seconds() // 60)
    return render(request, "access/locked_out.html", {"minutes": minutes}, status=429)


def is_locked(user: User) -> bool:
    return locked_out(user)


@Together
def locked_out(users: Sequence[User]) -> list[bool]:
    names, since = [user.username for user in users], Now() - settings.AXES_COOLOFF_TIME
    recent = AccessAttempt.objects.filter(username__in=names, attempt_time__gte=since)
    failures = dict(recent.values_list("username").annotate(Sum("failures_since_start")))
    return [failures.get(name, 0) >= settings.AXES_FAILURE_LIMIT for name in names]


def forget_failures(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
    for device in TOTPDevice.objects.filter(user=user):
        device.throttle_reset()
