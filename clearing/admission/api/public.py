"""For a firm that has no sign-in yet. It follows its application by a secret token."""

from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.admission import applications
from clearing.admission.api.members import ApplicationSerializer
from clearing.admission.forms import OFFICERS
from clearing.admission.models import Application
from clearing.models import ContractType
from core import audit, clock
from core.api.fields import MoneyField, ShownText
from core.api.views import RoleApi
from members.banking.api import IdentifierField
from members.paperwork import documents
from members.validators import validate_bin


class PublicTypeSerializer(serializers.ModelSerializer[ContractType]):
    guarantee = serializers.SerializerMethodField(help_text="The guarantee contribution.")

    class Meta:
        model = ContractType
        fields = ["code", "name", "guarantee"]

    @extend_schema_field(MoneyField())
    def get_guarantee(self, contract_type: ContractType) -> str:
        amount: Decimal = contract_type.terms_on(clock.today()).guarantee
        return f"{amount:.2f}"


class PublicEventSerializer(serializers.Serializer[Any]):
    """Names no member of staff."""

    at = serializers.DateTimeField()
    summary = ShownText()


class PublicApplicationSerializer(ApplicationSerializer):
    key = serializers.UUIDField(  # type: ignore[assignment]
        write_only=True, help_text="A random one. The same application with the same key is taken once."
    )
    bin = IdentifierField(validators=[validate_bin])
    email = serializers.EmailField(max_length=254)
    undertakes = serializers.ChoiceField(
        [True], write_only=True, help_text="The firm gives the undertakings of CR appendix 2."
    )
    trading_code = serializers.CharField(source="member.code", read_only=True, allow_null=True)
    history = serializers.SerializerMethodField()

    class Meta(ApplicationSerializer.Meta):
        fields = [
            *("token", "number", "key", "name", "kind", "bin", "contract_types", *OFFICERS, "email"),
            *("undertakes", "state", "reason", "decision", "trading_code", "first_payments", "history"),
        ]

    @extend_schema_field(PublicEventSerializer(many=True))
    def get_history(self, application: Application) -> Any:
        return PublicEventSerializer(audit.history(application), many=True).data


class PublicApi(viewsets.ViewSetMixin, RoleApi):
    authentication_classes = ()
    permission_classes = [AllowAny]


class ContractTypes(mixins.ListModelMixin, PublicApi):
    """What a firm can apply for."""

    queryset = ContractType.objects.order_by("code").prefetch_related("terms")
    serializer_class = PublicTypeSerializer


@method_decorator(never_cache, name="dispatch")
class Applications(mixins.CreateModelMixin, mixins.RetrieveModelMixin, PublicApi):
    """An application for admission (CR 3.1). Whoever has its `token` can read it and take it back."""

    queryset = Application.objects.exclude(email="")
    serializer_class = PublicApplicationSerializer
    lookup_field = "token"

    def perform_create(self, serializer: Any) -> None:
        entries = dict(serializer.validated_data)
        del entries["undertakes"]
        serializer.instance = applications.apply_in_public(key=str(entries.pop("key")), **entries)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, token: str) -> Response:
        """Takes back an application that the Board has not decided."""
        return Response(self.get_serializer(applications.withdraw_public(self.get_object())).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, token: str) -> HttpResponse:
        """The form to sign, stamp and send to the exchange."""
        return documents.pdf_of(self.get_object())
