"""The Confirmation System and the Central Depository."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import MomentField, MoneyField, ShownText
from core.api.views import RoleApi
from core.roles import STAFF_ROLES, Role
from repo import confirmations
from repo.api.base import RepoDaySerializer, Rows, code, day, valid
from repo.api.deals import RepoPartySerializer, RepoQuoteSerializer
from repo.api.market import RecordedSerializer
from repo.loaders import REPORT_SENDERS
from repo.models import Deal, Fault, Instruction, Party
from repo.settlement import instructions, reports


class AwaitedSerializer(serializers.Serializer[Any]):
    matter = serializers.ChoiceField(confirmations.Matter.choices)
    what = ShownText()
    amount = MoneyField(allow_null=True)
    due_at = serializers.DateTimeField(allow_null=True)


class ControlledSideSerializer(RepoPartySerializer):
    deal = code()
    state = serializers.CharField(source="deal.state")
    member = code()
    terms = RepoQuoteSerializer(source="deal")
    awaited = serializers.SerializerMethodField()
    revision = serializers.SerializerMethodField()

    class Meta:
        model = Party
        fields = [
            "id",
            "deal",
            "state",
            "member",
            *RepoPartySerializer.Meta.fields,
            "terms",
            "awaited",
            "revision",
        ]

    @extend_schema_field(AwaitedSerializer(many=True))
    def get_awaited(self, party: Party) -> Any:
        return AwaitedSerializer(confirmations.awaited_from(party), many=True).data

    def get_revision(self, party: Party) -> str:
        return confirmations.revision(party.deal)


class ControllerAnswerSerializer(serializers.Serializer[Any]):
    matter = serializers.ChoiceField(confirmations.Matter.choices)
    agree = serializers.BooleanField()
    revision = serializers.CharField(max_length=100, required=False, source="seen")


class ConfirmationFilters(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Deal.State.choices, required=False, source="deal__state")


@extend_schema_view(list=extend_schema(parameters=[ConfirmationFilters]))
class Confirmations(Rows, RoleApi):
    """Sides of deals on the accounts that the caller controls, each with what awaits an answer."""

    read_roles = write_roles = [Role.CONFIRMER]
    queryset = Party.objects.none()
    needs = ["member", "account", "deal__security", *confirmations.FACTS]
    serializer_class = ControlledSideSerializer
    # A form post that left out `agree` would be read as a refusal.
    filters = ConfirmationFilters

    def get_queryset(self) -> QuerySet[Party]:
        return confirmations.controlled_by(self.request.user).order_by("-pk")

    @extend_schema(request=ControllerAnswerSerializer)
    @action(["post"], detail=True)
    def answer(self, request: Request, pk: str) -> Response:
        """Confirms or refuses."""
        confirmations.answer(self.get_object(), **valid(ControllerAnswerSerializer, request.data))
        return Response(self.get_serializer(self.get_object()).data)


class InstructionSerializer(serializers.ModelSerializer[Instruction]):
    instruction = serializers.CharField(source="number")
    deal = code()
    payer = serializers.CharField(source="payer.number")
    payee = serializers.CharField(source="payee.number")
    security = code()
    isin = serializers.CharField(source="security.isin")
    revokes = code(allow_null=True)

    class Meta:
        model = Instruction
        fields = ["id", *instructions.FILE_COLUMNS, "issued_at", "settled_at", "at_fault"]


class InstructionFilters(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Instruction.State.choices, required=False)
    day = day(required=False, source="value_date")
    after = serializers.IntegerField(
        required=False, min_value=0, max_value=10**18, source="pk__gt", help_text="The last id seen."
    )


@extend_schema_view(list=extend_schema(parameters=[InstructionFilters]))
class Instructions(Rows, RoleApi):
    """Instructions and notifications for the Central Depository, oldest first."""

    read_roles = [Role.DEPOSITORY, *STAFF_ROLES]
    queryset = instructions.outgoing()
    serializer_class = InstructionSerializer
    filters = InstructionFilters

    @extend_schema(parameters=[RepoDaySerializer], responses={(200, "text/csv"): OpenApiTypes.BINARY})
    @action(["get"], detail=False)
    def file(self, request: Request) -> HttpResponse:
        """A day's messages as a CSV file."""
        return instructions.as_file(valid(RepoDaySerializer, request.query_params)["day"])


class DepositoryReportSerializer(serializers.Serializer[Any]):
    instruction = serializers.CharField(max_length=20)
    outcome = serializers.ChoiceField(reports.OUTCOMES)
    at_fault = serializers.ChoiceField(Fault.choices, required=False, allow_blank=True)
    settled_at = MomentField(required=False)
    compensation_unpaid = serializers.BooleanField(default=False)


class Reports(viewsets.ViewSetMixin, RoleApi):
    write_roles = REPORT_SENDERS

    @extend_schema(request=DepositoryReportSerializer, responses=RecordedSerializer)
    def create(self, request: Request) -> Response:
        """Reports on one instruction. The same report again changes nothing; another one is a conflict."""
        entries = valid(DepositoryReportSerializer, request.data)
        return Response(
            {"is_new": reports.record(reports.find_instruction(entries.pop("instruction")), **entries)}
        )
