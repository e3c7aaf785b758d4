"""What gunicorn serves: the portal, with its clock held and one endpoint added that does nothing."""

import os
from datetime import datetime
from typing import Any

from django.conf import settings
from django.urls import path

from kase_portal import wsgi

# isort: split
from rest_framework.request import Request
from rest_framework.response import Response

from core import clock
from core.api.views import RoleApi
from core.roles import Role
from kase_portal import urls

_MOMENT = datetime.fromisoformat(os.environ["BENCHMARK_MOMENT"])


class Empty(RoleApi):
    read_roles = [Role.TRADING_SYSTEM]

    def get(self, request: Request) -> Response:
        return Response({})


# First, so that finding it costs the baseline as little as can be.
urlpatterns = [path("api/v1/empty/", Empty.as_view()), *urls.urlpatterns]
settings.ROOT_URLCONF = __name__


def application(environ: Any, start_response: Any) -> Any:
    with clock.frozen(_MOMENT):
        return wsgi.application(environ, start_response)
