"""Base views that fail closed: a view that names no roles lets nobody in."""

from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import QuerySet
from rest_framework import mixins, viewsets
from rest_framework.generics import GenericAPIView
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from core.api.queries import QueryFilter
from core.fetching import Need, fetch
from core.roles import MEMBER_ROLES, STAFF_ROLES


class RoleApi(GenericAPIView[Any]):
    """Mix with DRF's generic views or viewsets. `read_roles` may GET; `write_roles` may do the rest."""

    read_roles: Sequence[str] = ()
    write_roles: Sequence[str] = ()
    needs: Sequence[Need] = ()

    def paginate_queryset(self, queryset: Any) -> Any:
        """Reads `needs` for the whole page at once."""
        page = super().paginate_queryset(queryset)
        fetch(page or (), self.needs)
        return page

    def entries(self, body: type[Serializer[Any]]) -> dict[str, Any]:
        """The request's body, once it is valid."""
        sent = body(data=self.request.data)
        sent.is_valid(raise_exception=True)
        return dict(sent.validated_data)

    def reply(self, row: Any) -> Response:
        return Response(self.get_serializer(row).data)

    def act(self, service: Callable[..., Any], body: type[Serializer[Any]] | None = None) -> Response:
        """Calls a service with the route's row and the body's fields, and answers with what it returns."""
        return self.reply(service(self.get_object(), **(self.entries(body) if body else {})))

    def perform_content_negotiation(self, request: Any, force: bool = False) -> Any:
        """Never refuses an Accept header: a route has one kind of answer, and some answer with a file."""
        return super().perform_content_negotiation(request, force=True)


class MemberApi(RoleApi):
    """For a member's users. `queryset` is cut down to the rows whose `member_field` is their member."""

    read_roles: Sequence[str] = MEMBER_ROLES
    member_field = "member"

    @property
    def member(self) -> Any:
        user: Any = self.request.user
        return user.member

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset()
        if getattr(self, "swagger_fake_view", False) or self.member is None:
            return rows.none()
        return rows.filter(**{self.member_field: self.member})


class Rows(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, RoleApi):
    """A list and its rows."""

    lookup_value_regex = "[0-9]{1,18}"
    filter_backends = [QueryFilter]
    filters: type[Serializer[Any]] | None = None


class StaffRows(Rows):
    read_roles: Sequence[str] = STAFF_ROLES
