"""Base views that fail closed: a view that names no roles lets nobody in."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from rest_framework.generics import GenericAPIView

from core.roles import MEMBER_ROLES


class RoleApi(GenericAPIView[Any]):
    """Mix with DRF's generic views or viewsets. `read_roles` may GET; `write_roles` may do the rest."""

    read_roles: Sequence[str] = ()
    write_roles: Sequence[str] = ()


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
