from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.documents import files
from clearing.documents import serializers as shapes
from clearing.documents.contents import Contents
from clearing.models import Certificate
from core.api.queries import read_query
from core.api.views import MemberApi

DAY = OpenApiParameter("day", date, OpenApiParameter.PATH, description="The trading day.")


class PeriodQuery(serializers.Serializer[Any]):
    first_day = serializers.DateField(required=False, source="day__gte")
    last_day = serializers.DateField(required=False, source="day__lte")


class AccountQuery(serializers.Serializer[Any]):
    account = serializers.CharField(
        required=False, max_length=50, source="account__code", help_text="ALFA/C1"
    )


class AccountDetailSerializer(shapes.AccountMarginsSerializer):
    workings = shapes.workings_field()
    positions = shapes.ExplainedPositionSerializer(many=True)


@extend_schema(summary="Certificates, newest first", parameters=[PeriodQuery])
class CertificateList(MemberApi, generics.ListAPIView[Certificate]):
    queryset = Certificate.objects.select_related("member").defer("workings", "entries")
    serializer_class = shapes.CertificateSummarySerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset.filter(**read_query(self.request, PeriodQuery))


class CertificateApi(MemberApi):
    queryset = Certificate.objects.all()

    @cached_property
    def contents(self) -> Contents:
        return Contents(get_object_or_404(self.get_queryset(), day=self.kwargs["day"]))

    def get_serializer_context(self) -> dict[str, Any]:
        return {} if getattr(self, "swagger_fake_view", False) else {"contents": self.contents}


class CertificateDetail(CertificateApi):
    serializer_class = shapes.CertificateSerializer

    @extend_schema(summary="A certificate, with the working of each figure", parameters=[DAY])
    def get(self, request: Request, day: date) -> Response:
        return Response(self.get_serializer(self.contents.certificate).data)


class CertificateDownload(CertificateApi):
    @extend_schema(
        summary="A whole certificate as a file",
        operation_id="certificates_file",
        parameters=[DAY, OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=files.Format.values)],
        responses={
            (200, content_type): dict if extension == files.Format.JSON else bytes
            for extension, content_type in files.CONTENT_TYPES.items()
        },
    )
    def get(self, request: Request, day: date, extension: str) -> HttpResponse:
        return files.download(self.contents.certificate, extension)


@extend_schema(summary="Each account's margins, as if it stood alone", parameters=[DAY, AccountQuery])
class AccountMargins(CertificateApi, generics.ListAPIView[Any]):
    serializer_class = shapes.AccountMarginsSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return self.contents.accounts().filter(**read_query(self.request, AccountQuery))


@extend_schema(summary="Each account's positions and variation margin", parameters=[DAY, AccountQuery])
class AccountPositions(CertificateApi, generics.ListAPIView[Any]):
    serializer_class = shapes.AccountPositionSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return self.contents.lines().filter(**read_query(self.request, AccountQuery))


class AccountDetail(CertificateApi):
    serializer_class = AccountDetailSerializer

    @extend_schema(summary="One account's margins and positions, with workings", parameters=[DAY])
    def get(self, request: Request, day: date, account: int) -> Response:
        return Response(self.get_serializer(self.contents.explain_account(account)).data)
