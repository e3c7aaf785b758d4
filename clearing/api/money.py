"""For staff: payments in, and the margin calls that they meet."""

from typing import Any

from rest_framework import mixins, serializers

from clearing.models import MarginCall, Payment
from clearing.money import payments
from core.api.fields import ByCode, MomentField
from core.api.views import StaffRows
from core.roles import Role
from members.models import Member
from members.paperwork.endpoints import MemberAndStateQuery, MemberQuery


class PaymentSerializer(serializers.ModelSerializer[Payment]):
    member = ByCode(Member.objects.all())
    received_at = MomentField(required=False, help_text="When it reached the bank. By default, now.")
    reference = serializers.CharField(
        max_length=100,
        write_only=True,
        help_text="The bank's. It is credited once, however often it is sent.",
    )

    class Meta:
        model = Payment
        read_only_fields = ["key", "recorded_at"]
        fields = ["id", "member", "amount", "purpose", "fund", "received_at", "reference", *read_only_fields]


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

    queryset = Payment.objects.select_related("member").order_by("-pk")
    serializer_class = PaymentSerializer
    write_roles = [Role.CLEARING]
    filters = MemberQuery

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = payments.receive_by_hand(**serializer.validated_data)


class MarginCalls(StaffRows):
    """Every member's margin calls, newest first (CR 18.4)."""

    queryset = MarginCall.objects.select_related("member", "session").defer("session__margin_model")
    serializer_class = MarginCallSerializer
    filters = MemberAndStateQuery
