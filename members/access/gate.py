"""Stands before every page, the staff site and the API, however the session was opened."""

from collections.abc import Callable

from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from members.access import second_factor

View = Callable[[HttpRequest], HttpResponse]

DEVICE_KEY = "second_factor_device"
OPEN_BEFORE_ENROLMENT = ("access:enrol", "access:logout", "set_language")


def note_device(request: HttpRequest) -> None:
    """Records which device, if any, this session's user has just proved to hold."""
    device = second_factor.device_of(request.user)
    request.session[DEVICE_KEY] = device and device.pk


def second_factor_gate(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            device = second_factor.device_of(request.user)
            if request.session.get(DEVICE_KEY) != (device and device.pk):
                logout(request)
            elif device is None and second_factor.is_required(request.user):
                return _only_enrolment(request, get_response)
        return get_response(request)

    return middleware


def _only_enrolment(request: HttpRequest, get_response: View) -> HttpResponse:
    if request.path in map(reverse, OPEN_BEFORE_ENROLMENT):
        return get_response(request)
    if request.path.startswith("/api/"):
        body = {"code": "second_factor_needed", "detail": _("Set up two-step sign-in first."), "clause": ""}
        return JsonResponse(body, status=403)
    return redirect("access:enrol")
