from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ShownText
from core.api.queries import read_query
from core.api.views import MemberApi
from core.roles import MEMBER_ROLES
from members import notices
from members.models import Notice
from members.notice_kinds import Severity
from members.pages.notices import with_read_marks


class NoticeSerializer(serializers.ModelSerializer[Notice]):
    subject = ShownText()
    body = ShownText()
    is_read = serializers.BooleanField(read_only=True, help_text="By the calling user.")
    severity = serializers.ChoiceField(Severity.choices, read_only=True)

    class Meta:
        model = Notice
        fields = ["id", "kind", "subject", "body", "clause", "link", "sent_at", "is_read", "severity"]


class NoticeQuery(serializers.Serializer[Any]):
    kind = serializers.CharField(required=False, max_length=40)
    is_read = serializers.BooleanField(required=False)
    severity = serializers.ChoiceField(Severity.choices, required=False)


class NoticeApi(MemberApi):
    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer

    def get_queryset(self) -> QuerySet[Notice]:
        return with_read_marks(super().get_queryset(), self.request.user.pk)


@extend_schema(summary="Notices, newest first", parameters=[NoticeQuery])
class NoticeList(NoticeApi, generics.ListAPIView[Notice]):
    def filter_queryset(self, queryset: Any) -> Any:
        return queryset.filter(**read_query(self.request, NoticeQuery))


@extend_schema(summary="A notice")
class NoticeDetail(NoticeApi, generics.RetrieveAPIView[Notice]):
    pass


class MarkRead(NoticeApi):
    write_roles = MEMBER_ROLES

    @extend_schema(summary="Mark a notice as read", request=None)
    def post(self, request: Request, pk: int) -> Response:
        user: Any = request.user
        notices.mark_read(user, [self.get_object()])
        return Response(self.get_serializer(self.get_object()).data)
