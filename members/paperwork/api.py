"""The API routes that every kind of request has."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import audit
from core.api.fields import ShownText
from core.api.views import MemberApi, Rows, StaffRows
from members.paperwork import documents, signing

PAPER_FIELDS = (
    *("id", "number", "member", "key", "state", "reason"),
    *("prepared_by", "prepared_at", "signed_by", "cosigned_by", "signed_at"),
)


def _user_name() -> Any:
    return serializers.SlugRelatedField(slug_field="username", read_only=True, allow_null=True)


class PaperSerializer(serializers.ModelSerializer[Any]):
    number = serializers.CharField(read_only=True)
    member = serializers.CharField(source="member.code", read_only=True, allow_null=True)
    key = serializers.CharField(
        max_length=100, help_text="Yours to choose. Sending it again returns the first request."
    )
    reason = ShownText(allow_null=True)
    prepared_by = _user_name()
    prepared_at = serializers.DateTimeField(read_only=True)
    signed_by = _user_name()
    cosigned_by = _user_name()
    signed_at = serializers.DateTimeField(read_only=True, allow_null=True)

    def get_validators(self) -> list[Any]:
        """The services judge what must be unique."""
        return []


class PaperEventSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    actor = serializers.CharField(allow_blank=True)
    action = serializers.CharField()
    summary = ShownText()


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=500, help_text="The member will see this.")


class StateQuery(serializers.Serializer[Any]):
    state = serializers.CharField(required=False, max_length=30, help_text="Only those in this state.")


class MemberQuery(serializers.Serializer[Any]):
    member = serializers.CharField(
        required=False, max_length=20, source="member__code", help_text="Only this member's."
    )


class MemberAndStateQuery(MemberQuery, StateQuery):
    pass


class Papers(Rows):
    def get_queryset(self) -> Any:
        return super().get_queryset().select_related("member", "prepared_by", "signed_by", "cosigned_by")

    @extend_schema(responses=PaperEventSerializer(many=True))
    @action(["get"], detail=True, pagination_class=None)
    def history(self, request: Request, pk: str) -> Response:
        """Who did what to the request, oldest first."""
        return Response(PaperEventSerializer(audit.history(self.get_object()), many=True).data)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(["get"], detail=True)
    def pdf(self, request: Request, pk: str) -> HttpResponse:
        """The printable form."""
        return documents.pdf_of(self.get_object())


class PaperApi(mixins.CreateModelMixin, Papers, MemberApi):
    # A module with `prepare(member, user, **fields)` and `sign(paper, user)`.
    service: Any
    write_roles = signing.PREPARERS
    filters = StateQuery

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = self.service.prepare(
            self.member, self.request.user, **serializer.validated_data
        )

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def sign(self, request: Request, pk: str) -> Response:
        """Adds a signatory's signature. The last one that is needed hands the request in."""
        return self.reply(self.service.sign(self.get_object(), request.user))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Any, pk: str) -> Response:
        """Takes back a request that has not been carried out."""
        return self.reply(signing.cancel(self.get_object(), request.user))


class StaffPapers(Papers, StaffRows):
    filters = MemberAndStateQuery


class RefusablePapers(StaffPapers):
    @extend_schema(request=ReasonSerializer)
    @action(["post"], detail=True)
    def refuse(self, request: Request, pk: str) -> Response:
        """Turns the request down, and tells the member why."""
        return self.act(signing.refuse, ReasonSerializer)
