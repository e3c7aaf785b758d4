"""Open to anyone, like the page."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import RoleApi
from members.seals import checking, keys
from members.seals.kinds import Verdict
from members.seals.models import SealKey


class SealCheckSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(write_only=True, help_text=f"A PDF of at most {checking.LARGEST_MB} MB.")
    verdict = serializers.ChoiceField(Verdict.choices, read_only=True)
    detail = serializers.CharField(read_only=True)


class SealKeySerializer(serializers.ModelSerializer[SealKey]):
    state = serializers.CharField(help_text="in_use, retired or revoked.")

    class Meta:
        model = SealKey
        fields = ["fingerprint", "subject", "state", "used_from", "used_until", "expires_at", "certificates"]


class _Public(RoleApi):
    authentication_classes = ()
    permission_classes = [AllowAny]


class Check(_Public):
    parser_classes = [MultiPartParser]
    serializer_class = SealCheckSerializer

    @extend_schema(responses=SealCheckSerializer)
    def post(self, request: Request) -> Response:
        """Says whether a PDF is a certificate of ours, unchanged and not replaced. The file is not kept."""
        verdict = checking.check_upload(**self.entries(SealCheckSerializer))
        return self.reply({"verdict": verdict.value, "detail": verdict.label})


class Keys(generics.ListAPIView[SealKey], _Public):
    """The keys that seal certificates, or once did, each with its certificates in PEM."""

    serializer_class = SealKeySerializer

    def get_queryset(self) -> QuerySet[SealKey]:
        return keys.published()


urlpatterns = [
    path("public/seals/check/", Check.as_view(), name="seal-check"),
    path("public/seals/keys/", Keys.as_view(), name="seal-keys"),
]
