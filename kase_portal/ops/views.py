"""Routes for load balancers and Prometheus."""

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from kase_portal.ops import readiness
from kase_portal.ops.metrics import Metrics


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"status": "ok"})


@never_cache
@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    """Pages work without the broker, so its state is told but takes no server out of service."""
    database = readiness.database_state()
    body = {"database": database, "broker": "ok" if readiness.broker_answers() else "down"}
    return JsonResponse(body, status=200 if database == "ok" else 503)


@never_cache
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    offered = request.headers.get("Authorization", "")
    if not settings.METRICS_TOKEN or not constant_time_compare(offered, f"Bearer {settings.METRICS_TOKEN}"):
        words = "Send the value of KASE_METRICS_TOKEN as a bearer token.\n"
        return HttpResponse(words, "text/plain", status=401, headers={"WWW-Authenticate": "Bearer"})
    try:
        return HttpResponse(generate_latest(Metrics()), CONTENT_TYPE_PLAIN_0_0_4)
    except Error:
        return HttpResponse("The database does not answer.\n", "text/plain", status=503)
