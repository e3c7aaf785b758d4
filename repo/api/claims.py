"""What the sides owe each other outside the legs."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import MoneyField, ShownWorking
from core.refusals import Forbidden
from repo.api.base import MemberRows, code, day, valid
from repo.models import Claim
from repo.settlement import claims


class RepoClaimSerializer(serializers.ModelSerializer[Claim]):
    deadline = serializers.DateTimeField(
        allow_null=True, help_text="Null while force majeure holds it still."
    )
    debtor = code()
    creditor = code()
    working = ShownWorking()
    late_charge = MoneyField(source="balance.charge.value")
    late_charge_working = ShownWorking(source="balance.charge.working")
    outstanding = MoneyField(source="balance.total")
    waived = MoneyField()

    class Meta:
        model = Claim
        fields = [
            *("id", "state", "deal", "kind", "debtor", "creditor", "amount", "working", "due_at"),
            "deadline",
            *("late_charge", "late_charge_working", "outstanding", "waived"),
        ]


class RepoReceiptSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(max_length=100)
    amount = MoneyField()
    day = day(required=False)


class RepoWaiverSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(max_length=100)
    amount = MoneyField(required=False, help_text="By default all that is outstanding.")


class Claims(MemberRows):
    """Penalties, income and late returns that the member owes or is owed."""

    queryset = Claim.objects.none()
    serializer_class = RepoClaimSerializer

    def get_queryset(self) -> QuerySet[Claim]:
        return claims.claims_of(self.member).select_related("debtor", "creditor").prefetch_related("payments")

    @extend_schema(request=RepoReceiptSerializer)
    @action(["post"], detail=True)
    def receipts(self, request: Request, pk: str) -> Response:
        """The creditor records money that it has received."""
        claim = self.get_object()
        if claim.creditor != self.member:
            raise Forbidden("other_side", _("This is for the other side to do."))
        return Response(
            RepoClaimSerializer(claims.receive(claim, **valid(RepoReceiptSerializer, request.data))).data
        )

    @extend_schema(request=RepoWaiverSerializer)
    @action(["post"], detail=True, write_roles=claims.WAIVERS)
    def waive(self, request: Request, pk: str) -> Response:
        """The creditor gives up the claim, or a part of it."""
        return self.reply(
            claims.waive(self.get_object(), self.member, **valid(RepoWaiverSerializer, request.data))
        )
