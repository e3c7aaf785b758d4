"""For staff: the next session, its preview, and past sessions' prices and results."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from clearing.api.certificates import DAY, PeriodQuery
from clearing.documents import serializers as shapes
from clearing.documents.contents import FIGURES, prices_of
from clearing.intake import senders
from clearing.market import days
from clearing.models import Certificate, CompleteDay, Release, Session, Submission
from clearing.session import doubts
from clearing.session.flags import flags
from clearing.session.next_day import day_to_clear, require_day_to_clear
from clearing.session.run import preview_session, request_session
from core.api.fields import ShownText
from core.api.queries import read_query
from core.api.views import RoleApi
from core.roles import STAFF_ROLES, Role


class SessionSerializer(serializers.ModelSerializer[Session]):
    class Meta:
        model = Session
        fields = ["day", "state", "requested_at", "completed_at", "revision"]


class NextSessionSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    closes_at = serializers.DateTimeField()
    is_declared_complete = serializers.BooleanField()
    obstacles = serializers.ListField(child=serializers.CharField(), help_text="What the session waits for.")


class SessionPriceSerializer(shapes.SettlementPriceSerializer):
    trade_count = serializers.IntegerField()
    volume = serializers.IntegerField()


class SessionMemberSerializer(serializers.ModelSerializer[Certificate]):
    member = serializers.CharField(source="member.code")
    workings = shapes.workings_field()

    class Meta:
        model = Certificate
        fields = ["member", *FIGURES, "workings"]


class SessionResultsSerializer(serializers.Serializer[Any]):
    day = serializers.DateField()
    flags = serializers.ListField(child=ShownText(), help_text="What staff should look at.")
    prices = SessionPriceSerializer(many=True)
    members = SessionMemberSerializer(many=True)


class SubmissionSerializer(serializers.ModelSerializer[Submission]):
    class Meta:
        model = Submission
        fields = ["kind", "source", "sender", "sent_at", "load", "count", "subject", "price"]


class SessionReleaseSerializer(serializers.ModelSerializer[Release]):
    released_by = serializers.CharField(read_only=True)
    released_at = serializers.DateTimeField(read_only=True)

    class Meta:
        model = Release
        fields = ["fingerprint", "reason", "released_by", "released_at"]


class SessionDoubtsSerializer(serializers.Serializer[Any]):
    doubts = serializers.ListField(child=ShownText(), source="texts")
    submissions = SubmissionSerializer(many=True, help_text="The calls and files that brought them.")
    fingerprint = serializers.CharField(help_text="Names these doubts in a release.")
    releases = SessionReleaseSerializer(many=True)
    is_released = serializers.BooleanField()


class SessionInDoubtSerializer(SessionResultsSerializer):
    doubt = SessionDoubtsSerializer(allow_null=True)


def _results(day: date, prices: Any, certificates: Any) -> dict[str, Any]:
    raised = [flag for price in prices for flag in flags(day, price).values() if flag]
    return {"day": day, "flags": raised, "prices": prices, "members": certificates}


class SessionApi(RoleApi):
    read_roles: Sequence[str] = STAFF_ROLES
    queryset = Session.objects.defer("margin_model")
    serializer_class = SessionSerializer
    lookup_field = "day"


@extend_schema(summary="Sessions, newest first", parameters=[PeriodQuery])
class SessionList(SessionApi, generics.ListAPIView[Session]):
    def filter_queryset(self, queryset: Any) -> Any:
        return queryset.filter(**read_query(self.request, PeriodQuery))


@extend_schema(summary="A session's state", parameters=[DAY])
class SessionDetail(SessionApi, generics.RetrieveAPIView[Session]):
    pass


class NextSession(SessionApi):
    @extend_schema(summary="The day to clear next, and what it waits for", responses=NextSessionSerializer)
    def get(self, request: Request) -> Response:
        day = day_to_clear()
        found = {
            "day": day,
            "closes_at": days.closes_at(day),
            "is_declared_complete": CompleteDay.objects.filter(day=day).exists(),
            "obstacles": doubts.reasons_to_wait(day),
        }
        return Response(NextSessionSerializer(found).data)


class Results(SessionApi):
    queryset = SessionApi.queryset.filter(state=Session.State.COMPLETED)

    @extend_schema(
        summary="A completed session's settlement prices and members' figures",
        parameters=[DAY],
        responses=SessionResultsSerializer,
    )
    def get(self, request: Request, day: date) -> Response:
        session = self.get_object()
        found = _results(day, prices_of(session), session.certificates.select_related("member"))
        return Response(SessionResultsSerializer(found).data)


class Preview(SessionApi):
    read_roles = [Role.CLEARING, Role.RISK]

    @extend_schema(
        summary="The session as it would run now. Nothing is written or sent",
        parameters=[DAY],
        responses=SessionResultsSerializer,
    )
    def get(self, request: Request, day: date) -> Response:
        require_day_to_clear(day)
        preview = preview_session(day)
        return Response(SessionResultsSerializer(_results(day, preview.prices, preview.certificates)).data)


class Run(SessionApi):
    write_roles = [Role.CLEARING]

    @extend_schema(
        summary="Run the session now", parameters=[DAY], request=None, responses={202: SessionSerializer}
    )
    def post(self, request: Request, day: date) -> Response:
        """Later trades of the day are refused. Ask for the session until its state is `completed`."""
        require_day_to_clear(day)
        return Response(self.get_serializer(request_session(day)).data, status.HTTP_202_ACCEPTED)


class Doubt(SessionApi):
    read_roles = doubts.RELEASERS

    @extend_schema(
        summary="What is in doubt in the session, and who would pay what",
        parameters=[DAY],
        responses=SessionInDoubtSerializer,
    )
    def get(self, request: Request, day: date) -> Response:
        require_day_to_clear(day)
        preview = preview_session(day)
        found = _results(day, preview.prices, preview.certificates) | {"doubt": preview.doubts or None}
        return Response(SessionInDoubtSerializer(found).data)


class ReleaseDoubt(SessionApi):
    write_roles = doubts.RELEASERS

    @extend_schema(
        summary="Release a session in doubt",
        parameters=[DAY],
        request=SessionReleaseSerializer,
        responses=SessionDoubtsSerializer,
    )
    def post(self, request: Any, day: date) -> Response:
        """Whoever sent the doubtful inputs can't release it alone."""
        require_day_to_clear(day)
        released = doubts.release(day, request.user, **self.entries(SessionReleaseSerializer))
        return Response(SessionDoubtsSerializer(released).data)


@extend_schema(summary="The day's trades, cancellations, orders and prices from staff", parameters=[DAY])
class StaffInputs(SessionApi, generics.ListAPIView[Any]):
    serializer_class: Any = SubmissionSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        return senders.from_staff(self.kwargs["day"])
