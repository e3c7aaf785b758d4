"""The queue of approvals, for staff."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.response import Response

from core.api.fields import MoneyField, ShownText
from core.api.views import RoleApi
from core.roles import STAFF_ROLES, WORKING_STAFF
from members.approvals import services
from members.approvals.models import Approval


class ApprovalFactSerializer(serializers.Serializer[Any]):
    name = ShownText()
    value = ShownText()


class ApprovalMoveSerializer(serializers.Serializer[Any]):
    from_account = ShownText()
    to_account = ShownText()
    amount = MoneyField()


class ApprovalSerializer(serializers.ModelSerializer[Approval]):
    title = ShownText(source="effect.title")
    facts = serializers.SerializerMethodField()
    moves = serializers.SerializerMethodField()
    prepared_by = serializers.CharField(read_only=True)
    decided_by = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Approval
        exclude = ["key", "terms", "effect"]

    @extend_schema_field(ApprovalFactSerializer(many=True))
    def get_facts(self, approval: Approval) -> Any:
        return _rows(ApprovalFactSerializer(), approval.effect["facts"])

    @extend_schema_field(ApprovalMoveSerializer(many=True))
    def get_moves(self, approval: Approval) -> Any:
        return _rows(ApprovalMoveSerializer(), approval.effect["moves"])


def _rows(shape: Any, stored: list[list[Any]]) -> list[Any]:
    return [shape.to_representation(dict(zip(shape.fields, row, strict=True))) for row in stored]


class ApprovalRejectionSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=300)


class ApprovalApi(RoleApi):
    read_roles = STAFF_ROLES
    write_roles = WORKING_STAFF
    queryset = Approval.objects.select_related("prepared_by", "decided_by")
    serializer_class = ApprovalSerializer


@extend_schema(summary="Approvals, newest first")
class ApprovalList(ApprovalApi, generics.ListAPIView[Approval]):
    pass


@extend_schema(summary="An approval, with the money that it moves")
class ApprovalDetail(ApprovalApi, generics.RetrieveAPIView[Approval]):
    pass


class Approve(ApprovalApi):
    @extend_schema(summary="Approve what a colleague prepared", request=None)
    def post(self, request: Any, pk: int) -> Response:
        return Response(self.get_serializer(services.approve(self.get_object(), request.user)).data)


class Reject(ApprovalApi):
    @extend_schema(summary="Reject what a colleague prepared", request=ApprovalRejectionSerializer)
    def post(self, request: Any, pk: int) -> Response:
        entries = ApprovalRejectionSerializer(data=request.data)
        entries.is_valid(raise_exception=True)
        approval = services.reject(self.get_object(), request.user, **entries.validated_data)
        return Response(self.get_serializer(approval).data)


urlpatterns = [
    path("approvals/", ApprovalList.as_view(), name="approvals"),
    path("approvals/<int:pk>/", ApprovalDetail.as_view(), name="approval"),
    path("approvals/<int:pk>/approve/", Approve.as_view(), name="approval_approve"),
    path("approvals/<int:pk>/reject/", Reject.as_view(), name="approval_reject"),
]
