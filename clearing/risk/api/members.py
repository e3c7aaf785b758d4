from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.intake.checks import ID_LENGTH, MOST_CONTRACTS
from clearing.models import Order
from clearing.risk import what_if
from clearing.risk.api.base import RiskFigureSerializer as Figure
from clearing.risk.api.base import optional_number
from clearing.risk.call_prices import call_prices
from clearing.risk.estimates import Estimate, estimate_for
from clearing.risk.margin_history import margin_history
from core.api.fields import MoneyField
from core.api.views import MemberApi
from core.files.source import DECIMAL_MARKS
from core.roles import MEMBER_ROLES

MOST_MOVES = 1000


class EstimateLineSerializer(serializers.Serializer[Any]):
    series = serializers.CharField()
    position = serializers.IntegerField()
    price = Figure()
    margin_rate = Figure()
    variation_margin = Figure()


class CallPriceSerializer(serializers.Serializer[Any]):
    """The nearest prices that bring a call or, where `is_called`, spare it."""

    series = serializers.CharField()
    below = Figure(allow_null=True)
    above = Figure(allow_null=True)


class EstimateSerializer(serializers.Serializer[Any]):
    day = serializers.DateField(source="tonight.day")
    variation_margin = Figure()
    balance = Figure()
    initial_margin = Figure(source="required.initial_working")
    maintenance_margin = Figure(source="required.maintenance_working")
    top_up = Figure()
    is_called = serializers.BooleanField()
    series = EstimateLineSerializer(source="lines", many=True)
    call_prices = serializers.SerializerMethodField()

    @extend_schema_field(CallPriceSerializer(many=True))
    def get_call_prices(self, estimate: Estimate) -> Any:
        return CallPriceSerializer(call_prices(estimate), many=True).data


class AddedTradeSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(max_length=ID_LENGTH)
    side = serializers.ChoiceField(Order.Side.choices)
    quantity = serializers.IntegerField(min_value=1, max_value=MOST_CONTRACTS)
    price = optional_number()


class MovedPriceSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(max_length=ID_LENGTH)
    price = optional_number()
    percent = optional_number()


class WhatIfSerializer(serializers.Serializer[Any]):
    trades = serializers.ListField(child=AddedTradeSerializer(), default=list, max_length=what_if.MOST_TRADES)
    prices = serializers.ListField(child=MovedPriceSerializer(), default=list, max_length=MOST_MOVES)


class WhatIfFileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    decimal_mark = serializers.ChoiceField(DECIMAL_MARKS, required=False)


class MarginDaySerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    balance = MoneyField()
    initial_margin = MoneyField()
    maintenance_margin = MoneyField()
    top_up = MoneyField()


class OwnEstimate(MemberApi):
    serializer_class = EstimateSerializer

    def get(self, request: Request) -> Response:
        """What the next session would give if trading closed now."""
        return Response(EstimateSerializer(estimate_for(self.member)).data)


class WhatIf(MemberApi):
    write_roles = MEMBER_ROLES
    serializer_class: Any = WhatIfSerializer

    @extend_schema(responses=EstimateSerializer)
    def post(self, request: Request) -> Response:
        """The estimate with trades added or prices moved. Nothing is stored."""
        asked = self.get_serializer(data=request.data)
        asked.is_valid(raise_exception=True)
        supposed = self.suppose(estimate_for(self.member), asked.validated_data)
        return Response(EstimateSerializer(supposed).data)

    def suppose(self, now: Estimate, asked: dict[str, Any]) -> Estimate:
        trades = [what_if.AddedTrade(**trade) for trade in asked["trades"]]
        return what_if.suppose(now, trades, [what_if.MovedPrice(**move) for move in asked["prices"]])


class WhatIfFile(WhatIf):
    parser_classes = [MultiPartParser]
    serializer_class = WhatIfFileSerializer

    def suppose(self, now: Estimate, asked: dict[str, Any]) -> Estimate:
        trades = what_if.read_trades(now.tonight, asked["file"], asked.get("decimal_mark", ""))
        return what_if.suppose(now, trades)


class MarginHistory(MemberApi):
    pagination_class = None

    @extend_schema(responses=MarginDaySerializer(many=True))
    def get(self, request: Request) -> Response:
        """The balance, net of debt, against both margins after each of the latest sessions."""
        return Response(MarginDaySerializer(margin_history(self.member), many=True).data)
