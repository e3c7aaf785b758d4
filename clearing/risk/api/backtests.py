from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.intake.checks import ID_LENGTH, find_series
from clearing.risk import backtests
from clearing.risk.api.base import RiskFigureSerializer as Figure
from clearing.risk.api.base import RiskStaffApi
from clearing.risk.approvals import ACCEPT_LIMIT
from clearing.risk.models import BackTest
from core.api.fields import DayField, MoneyField
from core.models import Decision
from core.refusals import Refusal


class BeatingMoveSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    before = serializers.CharField()
    after = serializers.CharField()
    loss = MoneyField()
    rate = MoneyField()


class BackTestSerializer(serializers.ModelSerializer[BackTest]):
    series = serializers.CharField()
    share_beaten = Figure(source="workings.share_beaten")
    margin_rate = Figure(source="workings.margin_rate")
    proposal = Figure(source="workings.proposal", allow_null=True)
    proposed_rate = Figure(source="workings.proposed_rate", allow_null=True)
    beating_moves = serializers.SerializerMethodField()

    class Meta:
        model = BackTest
        exclude = ["moves", "workings", "change"]

    @extend_schema_field(BeatingMoveSerializer(many=True))
    def get_beating_moves(self, test: BackTest) -> Any:
        beating = [move for move in backtests.moves_of(test) if move.beats_rate]
        return BeatingMoveSerializer(beating, many=True).data


class AcceptedLimitSerializer(BackTestSerializer):
    approval = serializers.IntegerField(read_only=True)


class NewBackTestSerializer(serializers.Serializer[Any]):
    series = serializers.CharField(max_length=ID_LENGTH)
    history = serializers.CharField(
        max_length=ID_LENGTH, required=False, help_text="A loaded history. Leave out for settlement prices."
    )
    since = DayField(required=False)
    until = DayField(required=False)


class AcceptLimitSerializer(serializers.Serializer[Any]):
    decision = serializers.IntegerField(
        min_value=1, max_value=2**63 - 1, help_text="A recorded decision's id."
    )
    valid_from = DayField(required=False)


class BackTests(RiskStaffApi):
    """Back-tests of margin rates, newest first."""

    queryset = BackTest.objects.select_related("series")
    serializer_class = BackTestSerializer

    @extend_schema(request=NewBackTestSerializer, responses={201: BackTestSerializer})
    def create(self, request: Request) -> Response:
        """Counts the daily moves that beat a series' margin rate, and proposes a limit."""
        asked = self.entries(NewBackTestSerializer)
        test = backtests.run_backtest(find_series(asked.pop("series")), **asked)
        return Response(BackTestSerializer(test).data, status.HTTP_201_CREATED)

    @extend_schema(request=AcceptLimitSerializer, responses=AcceptedLimitSerializer)
    @action(["post"], detail=True)
    def accept(self, request: Any, pk: str) -> Response:
        """Makes the proposed limit the series' own, by a decision of the Board or the valuation committee.

        The back-test stays `proposed` until a colleague approves the `approval`.
        """
        test, asked = self.get_object(), self.entries(AcceptLimitSerializer)
        if (decision := Decision.objects.filter(pk=asked.pop("decision")).first()) is None:
            raise Refusal("unknown_decision", _("There is no such decision."))
        approval = ACCEPT_LIMIT.propose(request.user, test=test, decision=decision, **asked)
        return Response({**BackTestSerializer(self.get_object()).data, "approval": approval.pk})

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def decline(self, request: Request, pk: str) -> Response:
        """Closes the proposal, and leaves the limit as it is."""
        return Response(BackTestSerializer(backtests.decline(self.get_object())).data)
