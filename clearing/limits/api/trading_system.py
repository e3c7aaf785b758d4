"""For the trading system, and for a member that asks about itself."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.limits import order_check, parameters, rooms
from clearing.limits.api import serializers
from core.api.views import MemberApi, RoleApi
from core.files import export
from core.roles import MEMBER_ROLES, STAFF_ROLES, Role

# One for all requests: building a serializer's fields costs more than the check's query.
_ORDER = serializers.CheckedOrderSerializer()


class OrderCheck(RoleApi):
    write_roles = [Role.TRADING_SYSTEM, *MEMBER_ROLES]
    serializer_class = serializers.CheckedOrderSerializer

    @extend_schema(
        responses={200: serializers.OrderPassedSerializer, 422: serializers.OrderRefusedSerializer}
    )
    def post(self, request: Request) -> Response:
        """Checks an order against the price limits and the position limit (CR 17.1). It stores nothing."""
        user: Any = request.user
        order = _ORDER.run_validation({} if request.data is None else request.data)
        if user.member_id:
            test = order_check.check_own_order(user.member, **order)
        else:
            test = order_check.check_order(**order)
        return Response(
            {"accepted": True, "initial_margin": f"{test.required:.2f}", "available": f"{test.available:.2f}"}
        )


class TradingParameters(RoleApi):
    read_roles = [Role.TRADING_SYSTEM, *STAFF_ROLES]
    serializer_class = serializers.TradingParametersSerializer

    def get(self, request: Request) -> Response:
        """The parameters of each series and member for the trading day (CR 16)."""
        return Response(self.get_serializer(parameters.trading_parameters()).data)


class ParametersFile(RoleApi):
    read_roles = TradingParameters.read_roles

    @extend_schema(
        operation_id="trading_parameters_file",
        parameters=[OpenApiParameter("name", str, OpenApiParameter.PATH, enum=parameters.FILE_NAMES)],
        responses={(200, "text/csv"): OpenApiTypes.BINARY, (200, export.XLSX): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, name: str) -> HttpResponse:
        """The same parameters as a file."""
        return parameters.parameters_file(name)


class OwnRoom(MemberApi):
    serializer_class = serializers.RoomSerializer

    def get(self, request: Request) -> Response:
        """The member's room for new positions, with the day's trades and the rates in force now (CR 9)."""
        return Response(self.get_serializer(rooms.room_of(self.member)).data)
