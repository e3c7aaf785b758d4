from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, viewsets

from clearing.admission import applications, clients, first_payments, leaving
from clearing.admission.models import Application, ClientLine, ClientRequest, Departure
from clearing.models import ContractType
from core.api.fields import MoneyField, ShownText
from core.api.views import MemberApi
from members.models import Client
from members.paperwork.api import PAPER_FIELDS, PaperApi, PaperSerializer


class FirstPaymentSerializer(serializers.Serializer[Any]):
    what = ShownText()
    required = MoneyField()  # type: ignore[assignment]
    left = MoneyField()


class ApplicationSerializer(PaperSerializer):
    contract_types = serializers.ListField(
        child=serializers.CharField(max_length=20), source="type_codes", max_length=100
    )
    decision = serializers.StringRelatedField(allow_null=True)  # type: ignore[var-annotated]
    first_payments = serializers.SerializerMethodField()

    class Meta:
        model = Application
        fields = [
            *PAPER_FIELDS,
            "contract_types",
            "head_position",
            "head_name",
            "accountant_name",
            "decision",
            "first_payments",
        ]

    def validate_contract_types(self, codes: list[str]) -> list[ContractType]:
        found = ContractType.objects.in_bulk(codes, field_name="code")
        if unknown := sorted(set(codes) - found.keys()):
            raise serializers.ValidationError(_("There is no contract type %(code)s.") % {"code": unknown[0]})
        return list(found.values())

    def validate(self, entries: dict[str, Any]) -> dict[str, Any]:
        return {"contract_types": entries.pop("type_codes"), **entries}

    @extend_schema_field(FirstPaymentSerializer(many=True))
    def get_first_payments(self, application: Application) -> Any:
        return FirstPaymentSerializer(first_payments.awaited(application), many=True).data


class DepartureSerializer(PaperSerializer):
    decision = serializers.StringRelatedField(allow_null=True)  # type: ignore[var-annotated]
    deadline = serializers.DateTimeField(read_only=True, allow_null=True)

    class Meta:
        model = Departure
        fields = [*PAPER_FIELDS, "destination", "decision", "deadline", "refunds"]
        read_only_fields = ["refunds"]


class ClientLineSerializer(serializers.ModelSerializer[ClientLine]):
    class Meta:
        model = ClientLine
        fields = ["action", "code", *ClientLine.PARTICULARS]


class ClientRequestSerializer(PaperSerializer):
    entries = ClientLineSerializer(many=True, max_length=clients.MOST_LINES)  # type: ignore[call-arg]

    class Meta:
        model = ClientRequest
        fields = [*PAPER_FIELDS, "entries"]


class ClientSerializer(serializers.ModelSerializer[Client]):
    trading_code = serializers.CharField()
    money_code = serializers.CharField()

    class Meta:
        model = Client
        fields = ["code", "trading_code", "money_code", *ClientLine.PARTICULARS, "state"]


class Applications(PaperApi):
    """For admission, or for more contract types (CR appendix 2). Both signatories sign."""

    queryset = Application.objects.select_related("decision").prefetch_related("contract_types")
    needs = ["member", first_payments.awaited]
    serializer_class = ApplicationSerializer
    service = applications


class Departures(PaperApi):
    """Requests to leave the market. `refunds` are the ids of transfers."""

    queryset = Departure.objects.select_related("decision").prefetch_related("refunds")
    serializer_class = DepartureSerializer
    service = leaving


class ClientRequests(PaperApi):
    """Registers and strikes off clients (CR appendix 3). For a file, send a load of the kind `clients`."""

    queryset = ClientRequest.objects.prefetch_related("entries")
    serializer_class = ClientRequestSerializer
    service = clients


class Clients(mixins.ListModelMixin, viewsets.ViewSetMixin, MemberApi):
    """The member's clients, with their codes."""

    queryset = Client.objects.select_related("member")
    serializer_class = ClientSerializer
