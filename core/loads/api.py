from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core import texts
from core.api.fields import ShownText
from core.api.views import RoleApi
from core.files.faults import shown
from core.files.source import DATE_ORDERS, DECIMAL_MARKS, ENCODINGS, Options
from core.loads import services
from core.loads.kinds import KINDS
from core.loads.models import Load
from core.roles import STAFF_ROLES, WORKING_STAFF, has_role


class UploadSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField(sorted(KINDS))
    file = serializers.FileField(allow_empty_file=True)
    preview = serializers.BooleanField(default=False, help_text="Check the file, and wait for `confirm`.")
    decimal_mark = serializers.ChoiceField(DECIMAL_MARKS, required=False)
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    encoding = serializers.ChoiceField(ENCODINGS, required=False)
    sheet = serializers.CharField(max_length=60, required=False)


class FaultSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField()
    column = serializers.CharField()
    code = serializers.CharField()
    detail = serializers.CharField()
    clause = serializers.CharField()


class LoadSerializer(serializers.ModelSerializer[Load]):
    detail = serializers.SerializerMethodField()
    faults = serializers.SerializerMethodField()
    facts = serializers.SerializerMethodField()
    warnings = serializers.ListField(child=ShownText(), help_text="What looks like a mistake.")
    first_rows = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))

    class Meta:
        model = Load
        fields = [
            *("id", "kind", "name", "size", "sha256", "state", "received_at", "confirm_by"),
            *("rows_read", "percent", "stored", "known", "facts", "first_rows", "code", "detail", "faults"),
            "warnings",
        ]

    def get_detail(self, load: Load) -> str:
        return texts.show(load.reason) if load.reason else ""

    def get_facts(self, load: Load) -> dict[str, str]:
        return {texts.show(label): texts.show(value) for label, value in load.facts}

    @extend_schema_field(FaultSerializer(many=True))
    def get_faults(self, load: Load) -> list[dict[str, Any]]:
        return shown(load.faults)


class Loads(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, RoleApi):
    """Files handed in. Staff see them all, and others those that they sent."""

    queryset = Load.objects.all()
    serializer_class = LoadSerializer
    parser_classes = [MultiPartParser]
    lookup_value_regex = "[0-9]{1,18}"
    write_roles: Sequence[str] = sorted(
        {role for kind in KINDS.values() for role in kind.roles}.union(WORKING_STAFF)
    )
    read_roles = [*STAFF_ROLES, *write_roles]

    def get_queryset(self) -> QuerySet[Load]:
        loads, user = super().get_queryset(), self.request.user
        return loads if has_role(user, *STAFF_ROLES) else loads.filter(sender__isnull=False, sender=user.pk)

    @extend_schema(request=UploadSerializer, responses={202: LoadSerializer})
    def create(self, request: Request) -> Response:
        """Queues a file. Ask for the load until its state is no longer `checking` or `loading`."""
        upload = UploadSerializer(data=request.data)
        upload.is_valid(raise_exception=True)
        entries = dict(upload.validated_data)
        kind, file, preview = (entries.pop(name) for name in ("kind", "file", "preview"))
        load = services.submit(kind, file, request.user, Options(**entries), preview=preview)
        return Response(LoadSerializer(load).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: LoadSerializer})
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """Loads a previewed file."""
        load = services.confirm(self.get_object(), request.user)
        return Response(LoadSerializer(load).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def discard(self, request: Request, pk: str) -> Response:
        """Drops a file that is not yet loaded."""
        return Response(LoadSerializer(services.discard(self.get_object(), request.user)).data)


router = SimpleRouter()
router.register("loads", Loads, basename="load")
urlpatterns = router.urls
