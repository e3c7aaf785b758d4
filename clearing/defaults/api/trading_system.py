"""What the trading system must know: whose access is closed, what to offer for them, and what is halted."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.defaults import halts, orders
from clearing.defaults.approvals import ROLES
from clearing.defaults.models import LiquidationOrder, TradingHalt
from core import clock
from core.api.views import RoleApi
from core.roles import MEMBER_ROLES, STAFF_ROLES, Role
from members.models import Member, Suspension

READERS = (Role.TRADING_SYSTEM, *STAFF_ROLES)


class WholeList(RoleApi, mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    """Short lists that are polled, and so are not paged."""

    read_roles: Any = READERS
    pagination_class = None


class LiquidationOrderSerializer(serializers.ModelSerializer[LiquidationOrder]):
    order_id = serializers.CharField(source="__str__")
    account = serializers.CharField(source="default.member.code")
    series = serializers.CharField(source="series.code")
    price = serializers.CharField(source="limit_price")

    class Meta:
        model = LiquidationOrder
        fields = [
            "id",
            "order_id",
            "account",
            "series",
            "side",
            "quantity",
            "remaining",
            "price",
            "placed_at",
            "replaces",
        ]


class RankedOrderSerializer(LiquidationOrderSerializer):
    priority = serializers.IntegerField(help_text="1 goes first within its series and side.")

    class Meta(LiquidationOrderSerializer.Meta):
        fields = [*LiquidationOrderSerializer.Meta.fields, "priority"]


class OrderPartSerializer(serializers.Serializer[Any]):
    quantity = serializers.IntegerField(min_value=1, max_value=10**15)
    price = serializers.DecimalField(max_digits=18, decimal_places=6)


class OrderSplitSerializer(serializers.Serializer[Any]):
    parts = serializers.ListField(child=OrderPartSerializer(), min_length=1, max_length=orders.MOST_PARTS)


class LiquidationOrders(WholeList):
    queryset = LiquidationOrder.objects.all()
    serializer_class = RankedOrderSerializer
    write_roles = ROLES
    lookup_value_converter = "int"

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """The orders to keep in the book, ahead of others at the same price. Report fills as trades."""
        return Response(RankedOrderSerializer(orders.offered(), many=True).data)

    @extend_schema(request=OrderSplitSerializer, responses=LiquidationOrderSerializer(many=True))
    @action(detail=True, methods=["post"])
    def split(self, request: Request, pk: int) -> Response:
        """Staff replace what is left of an order by parts with their own prices (CR 22.4(5))."""
        order, sent = self.get_object(), OrderSplitSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        parts = [(part["quantity"], part["price"]) for part in sent.validated_data["parts"]]
        return Response(LiquidationOrderSerializer(orders.split_order(order, parts), many=True).data)


class BlockedMemberSerializer(serializers.ModelSerializer[Member]):
    suspended = serializers.BooleanField()

    class Meta:
        model = Member
        fields = ["code", "status", "suspended"]


class BlockedMembers(WholeList):
    """Members whose access is to be closed, and whose own orders are to be withdrawn."""

    serializer_class = BlockedMemberSerializer

    def get_queryset(self) -> QuerySet[Member]:
        blocked = (Member.Status.LIQUIDATING, Member.Status.DEFAULTED, Member.Status.EXPELLED)
        suspended = Exists(Suspension.in_force(clock.today()).filter(member=OuterRef("pk")))
        return Member.objects.annotate(suspended=suspended).filter(Q(status__in=blocked) | Q(suspended=True))


class TradingHaltSerializer(serializers.ModelSerializer[TradingHalt]):
    series = serializers.CharField(source="series.code", allow_null=True, help_text="Null for all series.")

    class Meta:
        model = TradingHalt
        fields = ["id", "series", "starts_at", "ends_at", "reason"]


class TradingHalts(WholeList):
    """The Board's suspensions of trading, in force or to come."""

    read_roles = (*READERS, *MEMBER_ROLES)
    serializer_class = TradingHaltSerializer

    def get_queryset(self) -> QuerySet[TradingHalt]:
        return halts.not_ended(clock.now())
