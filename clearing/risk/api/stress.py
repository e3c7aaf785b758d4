from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.risk import stress_tests
from clearing.risk.api.base import RiskFigureSerializer as Figure
from clearing.risk.api.base import RiskStaffApi
from clearing.risk.models import Shock, ShockResult, StressRun
from core import audit
from core.api.fields import ShownText


class TypeMoveSerializer(serializers.Serializer[Any]):
    contract_type = serializers.CharField()
    percent = serializers.CharField()


class ShockSerializer(serializers.ModelSerializer[Shock]):
    type_moves = TypeMoveSerializer(many=True, read_only=True)

    class Meta:
        model = Shock
        fields = ["id", "name", "currency_pct", "index_pct", "share_pct", "other_pct", "in_use", "type_moves"]


class ShockedPriceSerializer(serializers.Serializer[Any]):
    series = serializers.CharField()
    percent = serializers.CharField()
    price = Figure()


class StressedMemberSerializer(serializers.Serializer[Any]):
    member = serializers.CharField()
    outcome = serializers.ChoiceField(["fails", "called", "holds"])
    variation_margin = Figure()
    balance = Figure()
    top_up = Figure()
    beyond_own = Figure(allow_null=True)


class StressedWaterfallSerializer(serializers.Serializer[Any]):
    case = serializers.ChoiceField(list(stress_tests.CASES))
    defaulters = serializers.ListField(child=serializers.CharField())
    debt = Figure()
    own = Figure()
    members = Figure()
    reserve = Figure()
    uncovered = Figure()


class ShockResultSerializer(serializers.ModelSerializer[ShockResult]):
    name = ShownText()
    prices = ShockedPriceSerializer(many=True)
    members = StressedMemberSerializer(many=True)
    waterfalls = StressedWaterfallSerializer(many=True)

    class Meta:
        model = ShockResult
        fields = ["name", "failing", "prices", "members", "waterfalls"]


class SmallestShockSerializer(serializers.Serializer[Any]):
    direction = ShownText()
    largest_one = Figure(allow_null=True)
    largest_two = Figure(allow_null=True)


class StressRunSerializer(serializers.ModelSerializer[StressRun]):
    class Meta:
        model = StressRun
        fields = ["id", "day", "ran_at", "is_daily", "guarantee_funds"]


class StressReportSerializer(StressRunSerializer):
    reserve_cap = Figure()
    smallest_shocks = SmallestShockSerializer(many=True)
    results = ShockResultSerializer(many=True)

    class Meta(StressRunSerializer.Meta):
        fields = [*StressRunSerializer.Meta.fields, "reserve_cap", "smallest_shocks", "results"]


class Shocks(mixins.CreateModelMixin, mixins.UpdateModelMixin, RiskStaffApi):
    """The shocks that stress tests try, as percentages by kind of underlying asset."""

    queryset = Shock.objects.prefetch_related("type_moves__contract_type")
    serializer_class = ShockSerializer

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        audit.record("add", serializer.save(), _("Added"), changes=serializer.validated_data)

    @transaction.atomic
    def perform_update(self, serializer: Any) -> None:
        audit.record("change", serializer.save(), _("Changed"), changes=serializer.validated_data)


class StressTests(RiskStaffApi):
    """Stress tests, newest first."""

    queryset = StressRun.objects.all()

    def get_serializer_class(self) -> Any:
        return StressRunSerializer if self.action == "list" else StressReportSerializer

    @extend_schema(request=None, responses={201: StressReportSerializer})
    def create(self, request: Request) -> Response:
        """Runs a stress test now."""
        return Response(StressReportSerializer(stress_tests.run_now()).data, status.HTTP_201_CREATED)
