"""For staff: payments in, and the margin calls that they meet."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from clearing.models import MarginCall, Payment
from clearing.money import approvals, payments
from core.api.fields import ByCode, MomentField
from core.api.views import StaffRows
from core.roles import Role
from members.approvals.api import ApprovalSerializer
from members.models import Member
from members.paperwork.api import MemberAndStateQuery, MemberQuery


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    member = ByCode(Member.objects.all())
    received_at = MomentField(required=False, help_text="When it reached the bank. By default, now.")
    reference = serializers.CharField(
        max_length=100,
        write_only=True,
        help_text="The bank's. It is credited once, however often it is sent.",
    )

    returned_at = serializers.DateTimeField(
        source="returned.entry.booked_at",
        read_only=True,
        allow_null=True,
        help_text="When it was taken back or moved.",
    )
    moved_to = serializers.IntegerField(source="returned.moved_to_id", read_only=True, allow_null=True)
    moved_from = serializers.IntegerField(source="moved_from.payment_id", read_only=True, allow_null=True)

    class Meta:
        model = Payment
        read_only_fields = ["key", "recorded_at"]
        fields = ["id", "member", "amount", "purpose", "fund", "received_at", "reference", *read_only_fields]
        fields += ["returned_at", "moved_to", "moved_from"]


class TakingBackSerializer(serializers.Serializer[Any]):
    taken_at = MomentField(required=False, help_text="By default, when it is approved.")
    reason = serializers.CharField(max_length=300)


class PaymentMoveSerializer(serializers.Serializer[Any]):
    member = ByCode(Member.objects.all(), help_text="The member that made the payment.")
    reason = serializers.CharField(max_length=300)


class MarginCallSerializer(serializers.ModelSerializer[MarginCall]):
    member = serializers.CharField(source="member.code")
    day = serializers.DateField(source="session.day")
    deadline = serializers.DateTimeField(allow_null=True, help_text="Null while force majeure puts it off.")

    class Meta:
        model = MarginCall
        fields = [
            "id",
            "member",
            "day",
            "initial_margin",
            "amount",
            "issued_at",
            "deadline",
            "ended_at",
            "state",
        ]


class Payments(mixins.CreateModelMixin, StaffRows):
    """Money that members paid in. Record here only what is in no loaded bank statement."""

    queryset = Payment.objects.select_related("member", "returned__entry", "moved_from").order_by("-pk")
    serializer_class = PaymentSerializer
    write_roles = [Role.CLEARING]
    filters = MemberQuery

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = payments.receive_by_hand(**serializer.validated_data)

    @extend_schema(
        summary="Prepare its taking back, for a colleague to approve",
        request=TakingBackSerializer,
        responses=ApprovalSerializer,
    )
    @action(detail=True, methods=["post"], url_path="take-back")
    def take_back(self, request: Any, pk: str) -> Response:
        payment, entries = self.get_object(), self.entries(TakingBackSerializer)
        return Response(
            ApprovalSerializer(approvals.prepare_taking_back(payment, request.user, **entries)).data
        )

    @extend_schema(
        summary="Prepare its move to another member, for a colleague to approve",
        request=PaymentMoveSerializer,
        responses=ApprovalSerializer,
    )
    @action(detail=True, methods=["post"])
    def move(self, request: Any, pk: str) -> Response:
        payment, entries = self.get_object(), self.entries(PaymentMoveSerializer)
        return Response(ApprovalSerializer(approvals.prepare_move(payment, request.user, **entries)).data)


class MarginCalls(StaffRows):
    """Every member's margin calls, newest first (CR 18.4)."""

    queryset = MarginCall.objects.select_related("member", "session").defer("session__margin_model")
    serializer_class = MarginCallSerializer
    filters = MemberAndStateQuery
