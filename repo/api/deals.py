"""Deals, and the actions on them."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import audit, texts
from core.api.fields import ByCode, MoneyField, ShownText, ShownWorking, WorkingSerializer
from core.roles import SIGNATORIES
from repo import actions, certificates, confirmations
from repo.api.base import MemberRows, code, day, valid
from repo.checks import side_of
from repo.models import Amendment, Compensation, Deal, Demand, Party, Revaluation, Security
from repo.settlement import closing

QUOTE_FIELDS = [
    *("method", "security", "quantity", "opened_on", "opening_price", "opening_amount", "rate"),
    *(
        "closing_price",
        "agreed_date",
        "closing_date",
        "closing_amount",
        "fee",
        "coverage_pct",
        "risk_level_pct",
    ),
    *("buyer_keeps_income", "income_days", "seller_votes", "workings"),
]


class RepoQuoteSerializer(serializers.ModelSerializer[Deal]):
    security = code()
    workings = serializers.SerializerMethodField()

    class Meta:
        model = Deal
        fields = QUOTE_FIELDS

    @extend_schema_field(serializers.DictField(child=WorkingSerializer()))
    def get_workings(self, deal: Deal) -> dict[str, Any]:
        return {name: texts.show_working(working) for name, working in deal.workings.items()}


class RepoPartySerializer(serializers.ModelSerializer[Party]):
    account = serializers.CharField(source="account.number")

    class Meta:
        model = Party
        fields = ["side", "account", "commission_agreement", "client_order", "ready_at", "at_fault"]


class RepoDealSerializer(RepoQuoteSerializer):
    number = serializers.CharField()
    seller = code()
    buyer = code()
    instrument = code(allow_null=True)
    held = MoneyField()
    is_blocked = serializers.BooleanField()
    ours = serializers.SerializerMethodField()

    class Meta:
        model = Deal
        fields = [
            *("id", "number", "state", "seller", "buyer", "instrument", *QUOTE_FIELDS),
            *("held", "is_blocked", "early_ground", "penalty", "final_payment", "ended_on", "ours"),
        ]

    @extend_schema_field(RepoPartySerializer)
    def get_ours(self, deal: Deal) -> Any:
        return RepoPartySerializer(deal.party(side_of(deal, self.context["request"].user.member))).data


class RepoDemandSerializer(serializers.ModelSerializer[Demand]):
    working = ShownWorking()

    class Meta:
        model = Demand
        fields = ["state", "payer", "amount", "working", "made_at", "due_at", "ordered_at", "paid_at"]


class RepoCompensationSerializer(serializers.ModelSerializer[Compensation]):
    class Meta:
        model = Compensation
        fields = ["day", "amount", "returned"]


class RepoAmendmentSerializer(serializers.ModelSerializer[Amendment]):
    security = code(allow_null=True)

    class Meta:
        model = Amendment
        fields = ["state", "kind", "side", "closing_date", "security", "proposed_at"]


class RevaluationSerializer(serializers.ModelSerializer[Revaluation]):
    class Meta:
        model = Revaluation
        fields = ["at", "market_price", "deficit_pct", "entitled"]


class RepoEventSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    action = serializers.CharField()
    summary = ShownText()


class NetSumSerializer(serializers.Serializer[Any]):
    amount = MoneyField(source="value")
    working = ShownWorking()


class RepoDealDetailSerializer(RepoDealSerializer):
    demands = RepoDemandSerializer(many=True)
    compensations = RepoCompensationSerializer(many=True)
    amendments = RepoAmendmentSerializer(many=True)
    revaluations = RevaluationSerializer(many=True)
    net_sum = serializers.SerializerMethodField()
    timeline = serializers.SerializerMethodField()
    actions = serializers.SerializerMethodField(help_text="What the caller may do now.")
    revision = serializers.SerializerMethodField()

    class Meta:
        model = Deal
        fields = [
            *RepoDealSerializer.Meta.fields,
            *(
                "net_sum",
                "demands",
                "compensations",
                "amendments",
                "revaluations",
                "timeline",
                "actions",
                "revision",
            ),
        ]

    @extend_schema_field(NetSumSerializer(allow_null=True))
    def get_net_sum(self, deal: Deal) -> Any:
        return NetSumSerializer(closing.net_sum(deal)).data if deal.state in Deal.LIVE else None

    @extend_schema_field(RepoEventSerializer(many=True))
    def get_timeline(self, deal: Deal) -> Any:
        return RepoEventSerializer(audit.history(deal), many=True).data

    def get_actions(self, deal: Deal) -> list[str]:
        return [each.name for each in actions.open_to(deal, self.context["request"].user)]

    def get_revision(self, deal: Deal) -> str:
        return confirmations.revision(deal)


class RepoActionSerializer(serializers.Serializer[Any]):
    action = serializers.ChoiceField(list(actions.ACTIONS))
    revision = serializers.CharField(
        max_length=100, required=False, help_text="Refuse if the deal's has changed."
    )
    closing_date = day(required=False, help_text="For `change-date`.")
    security = ByCode(Security.objects.all(), required=False, help_text="For `substitute`.")
    ground = serializers.ChoiceField(Deal.Ground.choices, required=False, help_text="For `close-early`.")

    def validate(self, entries: dict[str, Any]) -> dict[str, Any]:
        needs = actions.ACTIONS[entries["action"]].needs
        if needs and not entries.get(needs):
            raise serializers.ValidationError({needs: self.fields[needs].error_messages["required"]})
        return {
            "name": entries["action"],
            "seen": entries.get("revision"),
            **({needs: entries[needs]} if needs else {}),
        }


class DealFilters(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Deal.State.choices, required=False)
    method = serializers.ChoiceField(Deal.Method.choices, required=False)
    closing_from = day(required=False, source="closing_date__gte")
    closing_to = day(required=False, source="closing_date__lte")


@extend_schema_view(list=extend_schema(parameters=[DealFilters]))
class Deals(MemberRows):
    """The member's repo deals."""

    queryset = Deal.objects.select_related("seller", "buyer", "security", "instrument").prefetch_related(
        "parties__account", "compensations"
    )
    member_field = "parties__member"
    write_roles = (*actions.DEALERS, *SIGNATORIES)
    filters = DealFilters

    def get_serializer_class(self) -> type[RepoDealSerializer]:
        return RepoDealSerializer if self.action == "list" else RepoDealDetailSerializer

    @extend_schema(request=RepoActionSerializer)
    @action(["post"], detail=True, url_path="actions")
    def take_action(self, request: Any, pk: str) -> Response:
        """Takes one of the deal's `actions`."""
        actions.perform(
            deal=self.get_object(), user=request.user, **valid(RepoActionSerializer, request.data)
        )
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def certificate(self, request: Request, pk: str) -> HttpResponse:
        """The exchange certificate, as a PDF."""
        deal = self.get_object()
        return certificates.as_pdf(deal, [deal.party(side_of(deal, self.member))])
