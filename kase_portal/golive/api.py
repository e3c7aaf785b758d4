"""Whether the portal is live, and what is left of setting it up."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core import stage
from core.api.views import RoleApi
from core.roles import STAFF_ROLES
from kase_portal.golive import checklist


class SetUpStepSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    title = serializers.CharField()
    done = serializers.BooleanField(source="is_done")


class SetUpSerializer(serializers.Serializer[Any]):
    live = serializers.BooleanField()
    steps = SetUpStepSerializer(many=True)


class SetUp(RoleApi):
    read_roles = STAFF_ROLES
    serializer_class = SetUpSerializer

    @extend_schema(summary="Whether the portal is live, and the steps of setting it up")
    def get(self, request: Request) -> Response:
        return Response(self.get_serializer({"live": stage.is_live(), "steps": checklist.steps()}).data)


urlpatterns = [path("set-up/", SetUp.as_view(), name="set_up")]
