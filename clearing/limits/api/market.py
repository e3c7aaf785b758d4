"""Market figures. They name no member, so every role may read them."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.limits import board, open_positions, selectors
from clearing.limits.api import serializers
from clearing.limits.models import Shift
from core.api.views import RoleApi
from core.roles import Role


class MarketApi(RoleApi):
    read_roles = list(Role)


class Quotes(MarketApi):
    pagination_class = None

    @extend_schema(responses=serializers.MarketQuoteSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Each live series' limits and margin rate as they stand, with the day's shifts."""
        return Response(serializers.MarketQuoteSerializer(board.quotes().values(), many=True).data)


class SeriesMarket(MarketApi):
    serializer_class = serializers.SeriesMarketSerializer

    def get(self, request: Request, code: str) -> Response:
        """One series: today's figures, and its settlement prices with the limits around them."""
        series, quote = board.find_series(code), board.quotes().get(code)
        found = {
            "series": series,
            "open_positions": open_positions.open_now(series, quote.day) if quote else 0,
            "today": quote,
            "history": board.history(series),
        }
        return Response(self.get_serializer(found).data)


@extend_schema(parameters=[serializers.ShiftFilterSerializer])
class Shifts(MarketApi, ListAPIView[Shift]):
    """Changes of limits during trading, newest first."""

    serializer_class = serializers.LimitShiftSerializer

    def get_queryset(self) -> QuerySet[Shift]:
        asked = serializers.ShiftFilterSerializer(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        return selectors.all_shifts().filter(**asked.validated_data)
