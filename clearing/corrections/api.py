"""For staff: prepares a correction, which a colleague then approves under /approvals/."""

from collections.abc import Callable
from typing import Any

from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers, status
from rest_framework.response import Response

from clearing.corrections import executed, reopening, voids, withdrawals
from clearing.corrections.remedies import CORRECTORS, Remedy, Terms
from clearing.intake import checks
from clearing.models import Correction
from clearing.models.fields import PRICE_PLACES
from core.api.fields import DayField, ShownText
from core.api.views import RoleApi
from core.loads.models import Load
from core.roles import STAFF_ROLES
from members.approvals.api import ApprovalSerializer


class CorrectionSerializer(serializers.ModelSerializer[Correction]):
    title = ShownText(source="approval.effect.title")
    series = serializers.CharField(source="series.code", allow_null=True)

    class Meta:
        model = Correction
        fields = ["id", "kind", "title", "day", "made_at", "approval", "load", "trade", "series", "price"]


@extend_schema(summary="Corrections that have been made, newest first")
class CorrectionList(RoleApi, generics.ListAPIView[Correction]):
    read_roles = STAFF_ROLES
    queryset = Correction.objects.select_related("approval", "series")
    serializer_class = CorrectionSerializer


class _Proposal(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=300)
    key = serializers.CharField(
        max_length=100, default="", help_text="A retry with it gets the first answer."
    )


class LoadWithdrawalSerializer(_Proposal):
    load = serializers.PrimaryKeyRelatedField(
        queryset=Load.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=2**62)
    )


class TradeVoidSerializer(_Proposal):
    trade_id = serializers.CharField(max_length=checks.ID_LENGTH)


class FinalPriceCorrectionSerializer(_Proposal):
    series = serializers.CharField(max_length=80)
    price = serializers.DecimalField(max_digits=18, decimal_places=PRICE_PLACES)


class DayCorrectionSerializer(_Proposal):
    day = DayField()


def _route(
    name: str, summary: str, remedy: Remedy, body: type[_Proposal], terms_for: Callable[..., Terms]
) -> URLPattern:
    @extend_schema_view(post=extend_schema(summary=summary, responses={201: ApprovalSerializer}))
    class Prepare(RoleApi):
        """The answer's `facts` show each member's change. Nothing changes until a colleague approves."""

        write_roles = CORRECTORS
        serializer_class = body

        def post(self, request: Any) -> Response:
            entries = self.entries(body)
            reason, key = entries.pop("reason"), entries.pop("key")
            approval = remedy.prepare(request.user, terms_for(**entries), reason, key)
            return Response(ApprovalSerializer(approval).data, status.HTTP_201_CREATED)

    return path(f"staff/corrections/{name}/", Prepare.as_view(), name=name.replace("-", "_"))


urlpatterns = [
    path("staff/corrections/", CorrectionList.as_view(), name="corrections"),
    _route(
        "withdraw-load",
        "Prepare to withdraw a file of trades, orders or prices before its session",
        withdrawals.WITHDRAWAL,
        LoadWithdrawalSerializer,
        withdrawals.terms_for,
    ),
    _route(
        "reopen-day",
        "Prepare to reopen the last cleared day",
        reopening.REOPENING,
        DayCorrectionSerializer,
        reopening.terms_for,
    ),
    _route(
        "clear-again",
        "Prepare to clear a reopened day again",
        reopening.CLEARING_AGAIN,
        DayCorrectionSerializer,
        reopening.terms_for,
    ),
    _route("void-trade", "Prepare to void a cleared trade", voids.VOID, TradeVoidSerializer, voids.terms_for),
    _route(
        "final-price",
        "Prepare to correct the final price of a series that has executed",
        executed.FINAL_PRICE,
        FinalPriceCorrectionSerializer,
        executed.terms_for,
    ),
]
