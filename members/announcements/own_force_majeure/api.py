from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.fields import MomentField
from core.api.views import MemberApi, Rows, StaffRows
from members.announcements.models import ForceMajeureNotice
from members.announcements.own_force_majeure import services
from members.approvals.api import ApprovalRejectionSerializer, ApprovalSerializer
from members.paperwork.signing import PREPARERS


class ForceMajeureNoticeSerializer(serializers.ModelSerializer[ForceMajeureNotice]):
    member = serializers.CharField(source="member.code", read_only=True)
    began_at = MomentField()
    expected_end = MomentField()
    state = serializers.CharField(read_only=True, help_text="given, accepted or refused.")

    class Meta:
        model = ForceMajeureNotice
        exclude = ["end_recorded_at"]
        read_only_fields = ["ended_at", "given_at"]
        validators: list[Any] = []


class ForceMajeureEndSerializer(serializers.Serializer[Any]):
    ended_at = MomentField()


class _Notices(Rows):
    queryset = ForceMajeureNotice.objects.select_related("member")
    serializer_class = ForceMajeureNoticeSerializer

    @extend_schema(summary="Report the end of the force majeure", request=ForceMajeureEndSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        return self.act(services.end, ForceMajeureEndSerializer)


class OwnNotices(mixins.CreateModelMixin, MemberApi, _Notices):
    """Your firm's notices of its own force majeure (CR 30.2)."""

    write_roles = PREPARERS

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.give(self.member, **serializer.validated_data)


class AllNotices(StaffRows, _Notices):
    """Members' notices of their own force majeure (CR 30.2)."""

    write_roles = services.DECIDERS

    @extend_schema(
        summary="Prepare its acceptance, for a colleague to approve",
        request=ApprovalRejectionSerializer,
        responses=ApprovalSerializer,
    )
    @action(detail=True, methods=["post"])
    def accept(self, request: Any, pk: str) -> Response:
        entries = self.entries(ApprovalRejectionSerializer)
        return Response(
            ApprovalSerializer(services.prepare_acceptance(self.get_object(), request.user, **entries)).data
        )

    @extend_schema(summary="Refuse it", request=ApprovalRejectionSerializer)
    @action(detail=True, methods=["post"])
    def refuse(self, request: Request, pk: str) -> Response:
        return self.act(services.refuse, ApprovalRejectionSerializer)


router = SimpleRouter()
router.register("force-majeure-notices", OwnNotices, basename="force-majeure-notice")
router.register("staff/force-majeure-notices", AllNotices, basename="staff-force-majeure-notice")
