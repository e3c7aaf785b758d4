"""A request waits only briefly for a lock, and is then told to try again."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from core import waiting
from kase_portal.ops.middleware import View

_RETRY_AFTER_SECONDS = 5


class BusyMiddleware:
    def __init__(self, get_response: View) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with waiting.briefly():
            return self._get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not waiting.is_busy(error):
            return None
        response: HttpResponse
        if request.path_info.startswith("/api/"):
            response = JsonResponse({"code": "busy", "detail": waiting.BUSY, "clause": ""}, status=503)
        else:
            context = {"message": waiting.BUSY, "entries": _entries_to_repeat(request)}
            response = render(request, "503.html", context, status=503)
        response["Retry-After"] = _RETRY_AFTER_SECONDS
        response["Cache-Control"] = "no-store"
        return response


def _entries_to_repeat(request: HttpRequest) -> list[tuple[str, str]]:
    """The form as it was sent, with its key. A file can't be sent again so, and a password must not be."""
    if request.FILES or any("password" in name for name in request.POST):
        return []
    return [(name, value) for name, values in request.POST.lists() for value in values]
