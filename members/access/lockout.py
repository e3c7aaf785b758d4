"""What django-axes needs from us, and what we ask of it."""

from ipaddress import ip_address
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.db.models.functions import Now
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_otp.plugins.otp_totp.models import TOTPDevice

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
    since = Now() - settings.AXES_COOLOFF_TIME
    recent = AccessAttempt.objects.filter(username=user.username, attempt_time__gte=since)
    return recent.aggregate(all=Sum("failures_since_start", default=0))["all"] >= settings.AXES_FAILURE_LIMIT


def forget_failures(user: User) -> None:
    AccessAttempt.objects.filter(username=user.username).delete()
    for device in TOTPDevice.objects.filter(user=user):
        device.throttle_reset()
