"""What the trading system reports. Every call may be repeated: the same content changes nothing."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from clearing import intake
from clearing.intake import checks, senders
from clearing.loaders import FEED_ROLES, PRICE_ROLES
from clearing.market import days
from clearing.models import Order, SuppliedPrice, Trade
from clearing.models.fields import PRICE_PLACES
from core.api.fields import DayField, MomentField
from core.api.views import RoleApi
from core.files.faults import Faults
from members.access.tokens import is_program
from members.models import User

MOST_IN_A_BATCH = 10_000


def _id() -> serializers.CharField:
    return serializers.CharField(max_length=checks.ID_LENGTH)


def _account() -> serializers.CharField:
    return serializers.CharField(max_length=50, help_text="A member's code, or member/client.")


def _time(**options: Any) -> serializers.DateTimeField:
    help_text = "Almaty time, unless it has an offset."
    return MomentField(help_text=help_text, **options)


def _contracts(least: int = 1, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=checks.MOST_CONTRACTS, **options)


class _Priced(serializers.Serializer[Any]):
    series = serializers.CharField(max_length=80)
    price = serializers.DecimalField(max_digits=18, decimal_places=PRICE_PLACES)


class FeedTradeSerializer(_Priced):
    trade_id = _id()
    time = _time()
    buyer = _account()
    seller = _account()
    quantity = _contracts()


class FeedTradeBatchSerializer(serializers.Serializer[Any]):
    trades = FeedTradeSerializer(many=True, max_length=MOST_IN_A_BATCH)  # type: ignore[call-arg]


class FeedTradeCancellationSerializer(serializers.Serializer[Any]):
    trade_id = _id()
    reason = serializers.CharField(max_length=200, default="", allow_blank=True, write_only=True)
    state = serializers.ChoiceField(Trade.State.choices, read_only=True)


class FeedOrderSerializer(_Priced):
    order_id = _id()
    time = _time()
    account = _account()
    side = serializers.ChoiceField(Order.Side.choices)
    quantity = _contracts()


class FeedOrderHistorySerializer(FeedOrderSerializer):
    reduced_at = _time(required=False, allow_null=True)
    remaining = _contracts(0, required=False, allow_null=True)
    ended_at = _time(required=False, allow_null=True)


class FeedOrderBatchSerializer(serializers.Serializer[Any]):
    orders = FeedOrderHistorySerializer(many=True, max_length=MOST_IN_A_BATCH)  # type: ignore[call-arg]


class FeedOrderCancellationSerializer(serializers.Serializer[Any]):
    order_id = _id()
    time = _time()


class FeedOrderReductionSerializer(FeedOrderCancellationSerializer):
    remaining = _contracts(0)


class FeedOrderStateSerializer(serializers.ModelSerializer[Order]):
    class Meta:
        model = Order
        fields = ["order_id", "day", "remaining", "ended_at"]


class FeedPriceSerializer(_Priced):
    day = DayField()
    kind = serializers.ChoiceField(SuppliedPrice.Kind.choices)


class FeedDaySerializer(serializers.Serializer[Any]):
    day = DayField()
    declared_at = serializers.DateTimeField(read_only=True)


class FeedTallySerializer(serializers.Serializer[Any]):
    stored = serializers.IntegerField(help_text="Items that were new.")
    known = serializers.IntegerField(help_text="Items that had been reported before.")


class Report(RoleApi):
    """Passes the valid body to `service` by name."""

    write_roles = FEED_ROLES
    service: Any = None
    answer: Any = None

    def post(self, request: Request) -> Response:
        body = self.get_serializer(data=request.data)
        body.is_valid(raise_exception=True)
        with _known_sender(request):
            return Response(self.answer(self.service(**body.validated_data)).data)


def _known_sender(request: Request) -> AbstractContextManager[None]:
    """Spares intake looking the trading system up. A token's own user has all the roles, not only its."""
    user = getattr(request.auth, "user", request.user)
    is_known = isinstance(user, User) and is_program(user)
    return senders.trading_system(user.get_username()) if is_known else nullcontext()


def _route(name: str, summary: str, service: Any, body: Any, answer: Any, roles: Any = FEED_ROLES) -> Any:
    view: Any = type("Report", (Report,), {"service": staticmethod(service), "serializer_class": body})
    described = extend_schema_view(post=extend_schema(description=summary, responses=answer))(view)
    handler = described.as_view(answer=answer, write_roles=roles)
    return path(f"feed/{name}/", handler, name=f"feed-{name.replace('/', '-')}")


def _report_trades(trades: list[dict[str, Any]]) -> Any:
    return intake.report_trades(intake.TradeRow(number, **trade) for number, trade in enumerate(trades, 1))


def _cancel_trade(trade_id: str, reason: str) -> Trade:
    return intake.cancel_trade(checks.find_trade(trade_id), reason)


def _report_orders(orders: list[dict[str, Any]]) -> Any:
    rows = (intake.OrderRow(number, **order) for number, order in enumerate(orders, 1))
    return intake.report_orders(rows, Faults())


urlpatterns = [
    _route("trades", "Reports a trade.", intake.report_trade, FeedTradeSerializer, FeedTallySerializer),
    _route(
        "trades/batch",
        "Reports trades, all or none. A refusal lists `faults`, whose `row` counts from 1.",
        _report_trades,
        FeedTradeBatchSerializer,
        FeedTallySerializer,
    ),
    _route(
        "trades/cancel",
        "Cancels a trade before its session.",
        _cancel_trade,
        FeedTradeCancellationSerializer,
        FeedTradeCancellationSerializer,
    ),
    _route("orders", "Reports an order.", intake.place_order, FeedOrderSerializer, FeedOrderStateSerializer),
    _route(
        "orders/batch",
        "Reports orders and what has become of them, all or none.",
        _report_orders,
        FeedOrderBatchSerializer,
        FeedTallySerializer,
    ),
    _route(
        "orders/reduce",
        "Reports a fill. With nothing remaining, the order ends.",
        intake.reduce_order,
        FeedOrderReductionSerializer,
        FeedOrderStateSerializer,
    ),
    _route(
        "orders/cancel",
        "Reports that an order was withdrawn.",
        intake.cancel_order,
        FeedOrderCancellationSerializer,
        FeedOrderStateSerializer,
    ),
    _route(
        "prices",
        "Supplies a theoretical or final price, which is rounded to the tick.",
        intake.supply_price,
        FeedPriceSerializer,
        FeedPriceSerializer,
        PRICE_ROLES,
    ),
    _route(
        "complete",
        "Declares that all of a day's trades are in, which releases a held session.",
        days.declare_complete,
        FeedDaySerializer,
        FeedDaySerializer,
    ),
]
