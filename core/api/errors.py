"""Every API error has one shape: a stable `code`, a translated `detail`, and the `clause` if there is one."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views import defaults
from rest_framework import exceptions, views
from rest_framework.response import Response

from core.refusals import Refusal
from core.texts import show


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Refusal):
        body = {"code": error.code, "detail": show(error.text), "clause": error.clause, **error.details()}
        return Response(body, status=error.http_status)
    response = views.exception_handler(error, context)
    if response is None:
        return None
    if isinstance(error, exceptions.ValidationError):
        detail = _("Some fields are wrong.")
        response.data = {"code": "invalid", "detail": detail, "clause": "", "fields": response.data}
    else:
        detail = response.data["detail"]
        response.data = {"code": detail.code, "detail": detail, "clause": ""}
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    """For an address that no route takes, such as one with a day that does not exist."""
    if not request.path_info.startswith("/api/"):
        return defaults.page_not_found(request, exception)
    return JsonResponse(
        {"code": "not_found", "detail": exceptions.NotFound().detail, "clause": ""}, status=404
    )
