"""What every request passes through, before Django's own middleware."""

import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core.rules.text import Words
from kase_portal.ops import logs
from kase_portal.ops.rate_limit import RequestCounter
from kase_portal.ops.urls import urlpatterns

View = Callable[[HttpRequest], HttpResponse]

logger = logging.getLogger("kase_portal.requests")

# Unfold evaluates its attributes and Swagger UI starts from an inline script. Other origins stay shut out.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; font-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)
_REQUEST_ID = re.compile(r"[A-Za-z0-9_.-]{8,64}")
_HELD_IN_MEMORY = ("application/json", "application/x-www-form-urlencoded")


def client_address(request: HttpRequest) -> str:
    """Only what our own proxies added to X-Forwarded-For is believed."""
    if settings.TRUSTED_PROXIES:
        hops = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
        if len(hops) >= settings.TRUSTED_PROXIES and (found := hops[-settings.TRUSTED_PROXIES].strip()):
            return found[:64]
    return request.META.get("REMOTE_ADDR", "")


def probes(get_response: View) -> View:
    """Monitors ask each machine by its address, over plain HTTP, so they skip the host and TLS checks."""
    views = {f"/{route.pattern}": route.callback for route in urlpatterns}

    def middleware(request: HttpRequest) -> HttpResponse:
        return views.get(request.path_info, get_response)(request)

    return middleware


def request_log(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        offered = request.META.get("HTTP_X_REQUEST_ID", "")
        request_id = offered if _REQUEST_ID.fullmatch(offered) else uuid.uuid4().hex
        request.META[logs.REQUEST_ID] = request_id
        # Whatever else needs the address, such as the sign-in lockout, reads it from here.
        request.META["REMOTE_ADDR"] = client_address(request)
        token, began = logs.request_id.set(request_id), time.perf_counter()
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            if logger.isEnabledFor(logging.INFO):
                _log(request, response, time.perf_counter() - began)
            return response
        finally:
            logs.request_id.reset(token)

    return middleware


def limits(get_response: View) -> View:
    counter = RequestCounter(settings.CELERY_BROKER_URL)

    def middleware(request: HttpRequest) -> HttpResponse:
        return _refuse_too_many(request, counter) or _refuse_too_large(request) or get_response(request)

    return middleware


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.get("Content-Type", "").startswith("text/html"):
            response.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response

    return middleware


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    # The route, where there is one: a path can hold an invitation's or a reset link's secret.
    path = f"/{request.resolver_match.route}" if request.resolver_match else request.path
    fields = {
        "method": request.method,
        "route": path,
        "status": response.status_code,
        "milliseconds": round(seconds * 1000, 1),
        "client": request.META["REMOTE_ADDR"],
    }
    logger.info("%s %s %s", request.method, path, response.status_code, extra={"fields": fields})


def _is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def _refuse_too_many(request: HttpRequest, counter: RequestCounter) -> HttpResponse | None:
    kind = "api" if _is_api(request) else "pages"
    most = settings.API_REQUESTS_PER_MINUTE if kind == "api" else settings.PAGE_REQUESTS_PER_MINUTE
    minute, second = divmod(int(time.time()), 60)
    if not most or counter.count(f"{kind}:{request.META['REMOTE_ADDR']}", minute) <= most:
        return None
    words = _("More than %(most)s requests in a minute came from your address. Try again in %(wait)s s.")
    response = _refusal(request, 429, "too_many_requests", words, most=most, wait=60 - second)
    response["Retry-After"] = 60 - second
    return response


def _refuse_too_large(request: HttpRequest) -> HttpResponse | None:
    length = request.META.get("CONTENT_LENGTH") or ""
    if not length and "HTTP_TRANSFER_ENCODING" in request.META:
        # Django would read such a body as empty.
        return _refusal(request, 411, "length_required", _("Send the request with a Content-Length header."))
    most = settings.MAX_REQUEST_BYTES
    if request.content_type in _HELD_IN_MEMORY:
        most = min(most, settings.DATA_UPLOAD_MAX_MEMORY_SIZE or most)
    if not length.isdecimal() or int(length) <= most:
        return None
    words = _("The request is larger than the limit of %(most)s MB.")
    return _refusal(request, 413, "too_large", words, most=most // settings.MEGABYTE)


def _refusal(request: HttpRequest, status: int, code: str, words: Words, **values: int) -> HttpResponse:
    with translation.override(translation.get_language_from_request(request)):
        detail = str(words) % values
    if _is_api(request):
        return JsonResponse({"code": code, "detail": detail, "clause": ""}, status=status)
    return HttpResponse(detail, status=status, content_type="text/plain; charset=utf-8")
