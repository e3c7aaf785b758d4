"""A member's users read their own firm's rows, and staff read everyone's. Market states name no member."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from clearing.intake.checks import find_series
from clearing.makers import billing, reports, states
from clearing.makers.models import Appointment, Condition, DailyReport, MarketState, VolatilityApplication
from clearing.makers.pages.views import APPLICANTS
from clearing.market import days
from core.api.fields import MoneyField, ShownText, ShownWorking
from core.api.views import RoleApi
from core.roles import MEMBER_ROLES, STAFF_ROLES, Role


class OfMakerSerializer(serializers.ModelSerializer[Any]):
    member = serializers.CharField(source="member.code", read_only=True)
    series = serializers.CharField(source="series.code", read_only=True)


class MakerAppointmentSerializer(OfMakerSerializer):
    class Meta:
        model = Appointment
        fields = ["id", "member", "series", "starts_on", "ends_on"]


class MakerRequirementSerializer(serializers.Serializer[Any]):
    label = ShownText()  # type: ignore[assignment]
    value = ShownText()


class MakerFaultSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="wide_spread, or no_, small_ or far_ and then bid or offer.")
    text = ShownText()


class MakerGapSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    faults = MakerFaultSerializer(many=True)


class MakerReportSerializer(OfMakerSerializer):
    complied_pct = serializers.DecimalField(5, 2)
    working = ShownWorking()

    class Meta:
        model = DailyReport
        fields = ["id", "member", "series", "day", "market", "complied_pct", "discount_pct", "working"]


class MakerDaySerializer(MakerReportSerializer):
    id = serializers.IntegerField(allow_null=True, help_text="Null while the day is being traded.")
    requirements = MakerRequirementSerializer(many=True)
    gaps = MakerGapSerializer(many=True)

    class Meta(MakerReportSerializer.Meta):
        fields = [*MakerReportSerializer.Meta.fields, "trading_time", "complied_time", "requirements", "gaps"]


class VolatilityTestSerializer(serializers.Serializer[Any]):
    name = ShownText()
    figure = ShownText()
    threshold = ShownText()
    met = serializers.BooleanField()
    working = ShownWorking()


class VolatilityApplicationSerializer(OfMakerSerializer):
    series = serializers.CharField(max_length=40)
    tests = VolatilityTestSerializer(many=True, read_only=True)
    decision = serializers.CharField(read_only=True, allow_null=True)
    state = serializers.CharField(read_only=True, help_text="submitted, granted, declined or withdrawn.")

    class Meta:
        model = VolatilityApplication
        read_only_fields = ["made_at"]
        fields = ["id", "member", "series", "reason", "made_at", "tests", "decision", "state"]
        validators: list[Any] = []


class MarketStateSerializer(serializers.ModelSerializer[MarketState]):
    series = serializers.CharField(source="series.code")
    decision = serializers.CharField()
    published_at = serializers.DateTimeField(source="announcement.published_at")

    class Meta:
        model = MarketState
        fields = ["series", "market", "valid_from", "decision", "published_at"]


class CurrentMarketStateSerializer(serializers.Serializer[Any]):
    series = serializers.CharField()
    market = serializers.ChoiceField(Condition.choices)


class FuturesChargeSerializer(serializers.Serializer[Any]):
    member = serializers.CharField(source="member.code")
    day = serializers.DateField()
    series = serializers.CharField()
    contracts = serializers.IntegerField()
    rate = serializers.DecimalField(13, 6)
    discount_pct = serializers.DecimalField(9, 6)
    amount = MoneyField()
    working = ShownWorking()


class SeriesFilterSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(source="series__code", required=False, max_length=40)


class MakerReportFilterSerializer(SeriesFilterSerializer):
    day = serializers.DateField(required=False)


def _asked(request: Request, filters: type[SeriesFilterSerializer]) -> dict[str, Any]:
    asked = filters(data=request.query_params)
    asked.is_valid(raise_exception=True)
    return dict(asked.validated_data)


class OwnOrAll(RoleApi):
    read_roles = (*MEMBER_ROLES, *STAFF_ROLES)
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def member(self) -> Any:
        """None for staff."""
        return getattr(self.request.user, "member", None)

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset().select_related("member", "series")
        return rows if self.request.user.is_staff else rows.filter(member=self.member)


class Appointments(mixins.ListModelMixin, viewsets.ViewSetMixin, OwnOrAll):
    """Who is a market maker in which series."""

    queryset = Appointment.objects.all()
    serializer_class = MakerAppointmentSerializer


class Reports(mixins.RetrieveModelMixin, viewsets.ViewSetMixin, OwnOrAll):
    """A market maker's day, with when and why it was out of compliance."""

    queryset = DailyReport.objects.all()
    serializer_class = MakerDaySerializer

    @extend_schema(parameters=[MakerReportFilterSerializer], responses=MakerReportSerializer(many=True))
    def list(self, request: Request) -> Response:
        """Daily reports, newest first, without their gaps."""
        rows = self.get_queryset().filter(**_asked(request, MakerReportFilterSerializer)).defer("gaps")
        return self.get_paginated_response(
            MakerReportSerializer(self.paginate_queryset(rows), many=True).data
        )

    @extend_schema(responses=MakerDaySerializer(many=True))
    @action(["get"], detail=False, pagination_class=None)
    def running(self, request: Request) -> Response:
        """The day being traded, as far as it has gone."""
        return Response(MakerDaySerializer(reports.running(self.member), many=True).data)


class Applications(
    mixins.CreateModelMixin, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, OwnOrAll
):
    """Applications for a volatile market, with the three tests (MM 3.3)."""

    queryset = VolatilityApplication.objects.select_related("decision")
    serializer_class = VolatilityApplicationSerializer
    write_roles = APPLICANTS

    def perform_create(self, serializer: Any) -> None:
        asked = serializer.validated_data
        serializer.instance = states.apply(self.member, find_series(asked["series"]), asked.get("reason", ""))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        """Takes back an application that the Board has not decided."""
        return Response(self.get_serializer(states.withdraw(self.get_object())).data)


class Fees(OwnOrAll):
    pagination_class = None

    @extend_schema(responses=FuturesChargeSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Fees on cleared trades that are still to be invoiced, by day and series."""
        return Response(FuturesChargeSerializer(billing.accrued(self.member), many=True).data)


class CurrentStates(RoleApi):
    read_roles = list(Role)
    pagination_class = None

    @extend_schema(responses=CurrentMarketStateSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each live series' market state on the trading day (MM 3.5)."""
        return Response(CurrentMarketStateSerializer(states.states_on(days.trading_day()), many=True).data)


@extend_schema(parameters=[SeriesFilterSerializer])
class StateHistory(RoleApi, ListAPIView[MarketState]):
    """The Board's decisions on market states, newest first."""

    read_roles = list(Role)
    serializer_class = MarketStateSerializer

    def get_queryset(self) -> QuerySet[MarketState]:
        return states.history().filter(**_asked(self.request, SeriesFilterSerializer))


router = SimpleRouter()
router.register("market-makers", Appointments, basename="market-maker")
router.register("maker-reports", Reports, basename="maker-report")
router.register("volatility-applications", Applications, basename="volatility-application")
urlpatterns = [
    *router.urls,
    path("futures-fees/", Fees.as_view(), name="futures-fees"),
    path("market-states/", CurrentStates.as_view(), name="market-states"),
    path("market-states/history/", StateHistory.as_view(), name="market-state-history"),
]
