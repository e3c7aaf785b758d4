from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from core.roles import has_role


class HasRole(BasePermission):
    message = _("Your roles do not allow this.")

    def has_permission(self, request: Request, view: Any) -> bool:
        roles = getattr(view, "read_roles" if request.method in SAFE_METHODS else "write_roles", ())
        return has_role(request.user, *roles)
