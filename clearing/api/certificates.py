from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.documents import files
from clearing.documents import serializers as shapes
from clearing.documents.causes import causes_of
from clearing.documents.contents import Contents, find_certificate
from clearing.models import Certificate
from core.api.fields import MoneyField, ShownText
from core.api.queries import read_query
from core.api.views import MemberApi

DAY = OpenApiParameter("day", date, OpenApiParameter.PATH, description="The trading day.")
_REVISION = OpenApiParameter(
    "revision", int, description="For a replaced certificate. By default, the latest."
)


class PeriodQuery(serializers.Serializer[Any]):
    first_day = serializers.DateField(required=False, source="day__gte")
    last_day = serializers.DateField(required=False, source="day__lte")


class CertificateQuery(PeriodQuery):
    with_replaced = serializers.BooleanField(required=False, help_text="List replaced certificates too.")


class AccountQuery(serializers.Serializer[Any]):
    account = serializers.CharField(
        required=False, max_length=50, source="account__code", help_text="ALFA/C1"
    )


class AccountDetailSerializer(shapes.AccountMarginsSerializer):
    workings = shapes.workings_field()
    positions = shapes.ExplainedPositionSerializer(many=True)


@extend_schema(summary="Certificates, newest first", parameters=[CertificateQuery])
class CertificateList(MemberApi, generics.ListAPIView[Certificate]):
    queryset = Certificate.with_replaced.select_related("member", "session").defer(
        "workings", "entries", "session__margin_model"
    )
    serializer_class = shapes.CertificateSummarySerializer

    def filter_queryset(self, queryset: Any) -> Any:
        asked = dict(read_query(self.request, CertificateQuery))
        if not asked.pop("with_replaced", False):
            asked["session__replaced_at"] = None
        return queryset.filter(**asked).order_by("-day", "-pk")


class CertificateApi(MemberApi):
    queryset = Certificate.objects.all()

    @cached_property
    def contents(self) -> Contents:
        revision = self.request.query_params.get("revision")
        return Contents(find_certificate(self.member, self.kwargs["day"], revision))

    def get_serializer_context(self) -> dict[str, Any]:
        return {} if getattr(self, "swagger_fake_view", False) else {"contents": self.contents}


class CertificateDetail(CertificateApi):
    serializer_class = shapes.CertificateSerializer

    @extend_schema(summary="A certificate, with the working of each figure", parameters=[DAY, _REVISION])
    def get(self, request: Request, day: date) -> Response:
        return Response(self.get_serializer(self.contents.certificate).data)


class CertificateDownload(CertificateApi):
    @extend_schema(
        summary="A whole certificate as a file",
        operation_id="certificates_file",
        parameters=[
            DAY,
            _REVISION,
            OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=files.Format.values),
        ],
        responses={
            (200, content_type): dict if extension == files.Format.JSON else bytes
            for extension, content_type in files.CONTENT_TYPES.items()
        },
    )
    def get(self, request: Request, day: date, extension: str) -> HttpResponse:
        return files.download(self.contents.certificate, extension)


@extend_schema(
    summary="Each account's margins, as if it stood alone", parameters=[DAY, _REVISION, AccountQuery]
)
class AccountMargins(CertificateApi, generics.ListAPIView[Any]):
    serializer_class = shapes.AccountMarginsSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return self.contents.accounts().filter(**read_query(self.request, AccountQuery))


@extend_schema(
    summary="Each account's positions and variation margin", parameters=[DAY, _REVISION, AccountQuery]
)
class AccountPositions(CertificateApi, generics.ListAPIView[Any]):
    serializer_class = shapes.AccountPositionSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return self.contents.lines().filter(**read_query(self.request, AccountQuery))


class AccountDetail(CertificateApi):
    serializer_class = AccountDetailSerializer

    @extend_schema(summary="One account's margins and positions, with workings", parameters=[DAY, _REVISION])
    def get(self, request: Request, day: date, account: int) -> Response:
        return Response(self.get_serializer(self.contents.explain_account(account)).data)


class CauseSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="prices, trades, execution, rates, money or debts")
    what = ShownText()
    amount = MoneyField()


class ExcessChangeSerializer(serializers.Serializer[Any]):
    previous_excess = MoneyField(source="before.excess")
    causes = CauseSerializer(many=True)
    excess = MoneyField(
        source="after.excess", help_text="Margin − debt − initial margin. It may be negative."
    )


class CertificateCauses(CertificateApi):
    serializer_class = ExcessChangeSerializer

    @extend_schema(
        summary="Why the excess changed since the previous certificate", parameters=[DAY, _REVISION]
    )
    def get(self, request: Request, day: date) -> Response:
        return self.reply(causes_of(self.contents))
