from decimal import Decimal
from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from clearing.intake.checks import MOST_CONTRACTS
from clearing.limits.models import Shift, Side
from clearing.models import Order
from core.api.fields import MoneyField, ShownText, ShownWorking


@extend_schema_field(OpenApiTypes.DECIMAL)
class PriceField(serializers.ReadOnlyField):
    def to_representation(self, value: Decimal) -> str:
        return f"{value:zf}"


class CheckedOrderSerializer(serializers.Serializer[Any]):
    account = serializers.CharField(max_length=50, help_text="ALFA, or ALFA/C1 for a client")
    series = serializers.CharField(max_length=40)
    side = serializers.ChoiceField(Order.Side.choices)
    quantity = serializers.IntegerField(min_value=1, max_value=MOST_CONTRACTS)
    price = serializers.DecimalField(max_digits=18, decimal_places=6)


class OrderPassedSerializer(serializers.Serializer[Any]):
    accepted = serializers.BooleanField()
    initial_margin = MoneyField(help_text="With this order and the standing orders on its side filled")
    available = MoneyField(help_text="Margin − debt − accepted transfers")


class OrderRefusedSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    detail = serializers.CharField()
    clause = serializers.CharField(allow_blank=True)
    limit = serializers.ChoiceField(["upper_limit", "lower_limit", "position_limit"], required=False)
    allowed = serializers.CharField(required=False, help_text="The bound, or the tenge available")
    shortfall = serializers.CharField(required=False, help_text="Points past the bound, or tenge lacking")


class SeriesParametersSerializer(serializers.Serializer[Any]):
    series = serializers.CharField()
    contract_type = serializers.CharField()
    execution_date = serializers.DateField()
    tick = PriceField()
    tick_value = MoneyField()
    settlement_price = PriceField()
    price_limit = PriceField()
    lower_limit = PriceField()
    upper_limit = PriceField()
    margin_rate = MoneyField()
    limit_rule = serializers.IntegerField()


class SpreadParametersSerializer(serializers.Serializer[Any]):
    first = serializers.CharField()
    second = serializers.CharField()
    rate = MoneyField(help_text="Per leg")


class MemberParametersSerializer(serializers.Serializer[Any]):
    member = serializers.CharField()
    status = serializers.CharField()
    may_order = serializers.BooleanField()
    contract_types = serializers.ListField(child=serializers.CharField())
    margin = MoneyField()
    debt = MoneyField()
    reserved = MoneyField()
    initial_margin = MoneyField(max_digits=None)
    room = MoneyField(max_digits=None)


class PositionParametersSerializer(serializers.Serializer[Any]):
    member = serializers.CharField()
    series = serializers.CharField()
    position = serializers.IntegerField()


class TradingParametersSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    as_of = serializers.DateTimeField()
    last_session = serializers.DateField(allow_null=True)
    opens_at = serializers.DateTimeField()
    closes_at = serializers.DateTimeField()
    series = SeriesParametersSerializer(many=True)
    spreads = SpreadParametersSerializer(many=True)
    members = MemberParametersSerializer(many=True)
    positions = PositionParametersSerializer(many=True)


class RoomSerializer(serializers.Serializer[Any]):
    room = MoneyField(source="amount", max_digits=None)
    margin = MoneyField(source="funds.margin")
    debt = MoneyField(source="funds.debt")
    reserved = MoneyField(source="funds.reserved")
    initial_margin = MoneyField(max_digits=None)
    initial_working = ShownWorking()
    positions = serializers.DictField(child=serializers.IntegerField())


class LimitShiftSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(source="series.code")
    day = serializers.DateField()
    at = serializers.DateTimeField()
    cause = serializers.ChoiceField(Shift.Cause.choices)
    reason = ShownText(source="workings.cause.result")
    bound = serializers.ChoiceField(Side.choices, allow_blank=True)
    lower_limit = PriceField(source="bounds.lower")
    upper_limit = PriceField(source="bounds.upper")
    margin_rate = MoneyField()
    halt_until = serializers.DateTimeField(allow_null=True)


class ShiftFilterSerializer(serializers.Serializer[Any]):
    day = serializers.DateField(required=False)
    series = serializers.CharField(required=False, max_length=40, source="series__code")


class MarketQuoteSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(source="series.code")
    day = serializers.DateField()
    settlement_price = PriceField(source="item.price")
    lower_limit = PriceField(source="item.lower")
    upper_limit = PriceField(source="item.upper")
    margin_rate = MoneyField(source="item.margin_rate")
    limit_rule = serializers.IntegerField()
    volume = serializers.IntegerField(help_text="Contracts traded on the day")
    open_positions = serializers.IntegerField(help_text="After the last session")
    shifts = LimitShiftSerializer(many=True)


class PastDaySerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    settlement_price = PriceField(source="price")
    lower_limit = PriceField(source="lower")
    upper_limit = PriceField(source="upper")
    volume = serializers.IntegerField(source="result.volume")
    open_positions = serializers.IntegerField()


class SeriesMarketSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(source="series.code")
    contract_type = serializers.CharField(source="series.contract_type.code")
    execution_date = serializers.DateField(source="series.execution_date")
    state = serializers.CharField(source="series.state")
    open_positions = serializers.IntegerField(help_text="With the day's trades")
    today = MarketQuoteSerializer(allow_null=True)
    history = PastDaySerializer(many=True)
