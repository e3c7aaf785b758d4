"""What gunicorn serves: the portal, with its clock held and two endpoints added."""

import logging
import os
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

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
from members import ledger
from members.models import Member

_MOMENT = datetime.fromisoformat(os.environ["BENCHMARK_MOMENT"])
# The writers are meant to be told `busy`.
logging.getLogger("django.request").addFilter(lambda record: getattr(record, "status_code", 0) != 503)


class Empty(RoleApi):
    read_roles = [Role.TRADING_SYSTEM]

    def get(self, request: Request) -> Response:
        return Response({})


class Writer(RoleApi):
    """Books one entry, and so needs the books' lock."""

    write_roles = [Role.TRADING_SYSTEM]

    def post(self, request: Request) -> Response:
        source, target = ledger.correspondent(), ledger.margin_account(Member.objects.earliest("code"))
        ledger.move(f"bench:{uuid4()}", "payment", "Benchmark", source, target, Decimal(1))
        return Response({})


# First, so that finding it costs the baseline as little as can be.
urlpatterns = [
    path("api/v1/empty/", Empty.as_view()),
    path("api/v1/writer/", Writer.as_view()),
    *urls.urlpatterns,
]
settings.ROOT_URLCONF = __name__


def application(environ: Any, start_response: Any) -> Any:
    with clock.frozen(_MOMENT):
        return wsgi.application(environ, start_response)
