"""Membership staff record what the Board and the Council decided."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.admission import applications, leaving, refunds
from clearing.admission.api import members
from clearing.transfers.models import Destination
from core.api.fields import ByCode, ById, DayField, MoneyField
from core.api.views import StaffRows
from core.models import Decision
from core.roles import Role
from members.banking.api import IdentifierField
from members.models import Member, Suspension
from members.paperwork.api import ReasonSerializer, RefusablePapers, StaffPapers
from members.suspensions import requirements
from members.validators import validate_code


class ByDecisionSerializer(serializers.Serializer[Any]):
    decision = ById(Decision.objects.all())


class AdmissionSerializer(ByDecisionSerializer):
    code = IdentifierField(
        max_length=20, validators=[validate_code], required=False, help_text="A new member's trading code."
    )
    first_margin = MoneyField(min_value=0, required=False, help_text="By default, the usual first margin.")


class DecisionAndReasonSerializer(ByDecisionSerializer, ReasonSerializer):
    pass


class RemovalSerializer(ByDecisionSerializer):
    key = serializers.CharField(max_length=100)
    member = ByCode(Member.objects.all())
    destination = serializers.ChoiceField(Destination.choices)


class MemberSuspensionSerializer(serializers.ModelSerializer[Suspension]):
    member = ByCode(Member.objects.all())
    decision = ById(Decision.objects.all())
    starts_on = DayField()
    reason = serializers.CharField(max_length=500, write_only=True)

    class Meta:
        model = Suspension
        read_only_fields = ["ground", "lifted_on"]
        fields = ["id", "member", "decision", "starts_on", "reason", *read_only_fields]
        validators: list[Any] = []


class StaffApplicationSerializer(members.ApplicationSerializer):
    class Meta(members.ApplicationSerializer.Meta):
        fields = [*members.ApplicationSerializer.Meta.fields, "name", "kind", "bin", "email"]


class Applications(StaffPapers):
    """Every firm's applications. One from the public form has an `email`, and no `member` until admitted."""

    queryset = members.Applications.queryset
    needs = members.Applications.needs
    serializer_class = StaffApplicationSerializer
    write_roles = [Role.MEMBERSHIP]

    @extend_schema(request=AdmissionSerializer)
    @action(["post"], detail=True)
    def admit(self, request: Request, pk: str) -> Response:
        """Admits the firm on the Board's decision (CR 3.3)."""
        return self.act(applications.admit, AdmissionSerializer)

    @extend_schema(request=DecisionAndReasonSerializer)
    @action(["post"], detail=True)
    def refuse(self, request: Request, pk: str) -> Response:
        """Refuses the firm on the Board's decision (CR 3.3)."""
        return self.act(applications.refuse, DecisionAndReasonSerializer)

    @extend_schema(request=None)
    @action(["post"], detail=True, url_path="set-aside", queryset=queryset.exclude(email=""))
    def set_aside(self, request: Request, pk: str) -> Response:
        """Cancels an application from the public form that is a duplicate, or was never signed."""
        return self.act(applications.set_aside)


class Departures(RefusablePapers):
    """Every member's requests to leave."""

    queryset = members.Departures.queryset
    serializer_class = members.DepartureSerializer
    write_roles = [Role.MEMBERSHIP]

    @extend_schema(request=ByDecisionSerializer)
    @action(["post"], detail=True)
    def decide(self, request: Request, pk: str) -> Response:
        """Ends the membership on the Council's decision, and orders the refunds (FR 33)."""
        return self.act(leaving.decide, ByDecisionSerializer)

    @extend_schema(request=None)
    @action(["post"], detail=True, write_roles=[Role.MEMBERSHIP, Role.CLEARING])
    def resend(self, request: Request, pk: str) -> Response:
        """Orders again the refunds that were held up or came back."""
        return self.act(refunds.resend)

    @extend_schema(request=RemovalSerializer)
    @action(["post"], detail=False)
    def removal(self, request: Request) -> Response:
        """Refunds a firm that the Council removed without its asking."""
        return self.reply(leaving.decide_unasked(**self.entries(RemovalSerializer)))


class ClientRequests(StaffPapers):
    """Every member's client requests. They take effect when signed, so staff have nothing to decide."""

    queryset = members.ClientRequests.queryset
    serializer_class = members.ClientRequestSerializer


class Suspensions(mixins.CreateModelMixin, StaffRows):
    """Suspensions of members. A new one is the Board's, for not meeting the requirements (CR 3.2)."""

    queryset = Suspension.objects.select_related("member").order_by("-pk")
    serializer_class = MemberSuspensionSerializer
    write_roles = [Role.MEMBERSHIP]

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = requirements.suspend(**serializer.validated_data)

    @extend_schema(request=DecisionAndReasonSerializer)
    @action(["post"], detail=True)
    def lift(self, request: Request, pk: str) -> Response:
        """Lifts the suspension on the Board's decision."""
        return self.act(requirements.lift, DecisionAndReasonSerializer)
