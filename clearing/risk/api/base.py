from typing import Any

from rest_framework import mixins, serializers, viewsets

from clearing.models.fields import PRICE_PLACES
from clearing.risk.stress_tests import figure
from core import texts
from core.api.fields import WorkingSerializer
from core.api.views import RoleApi
from core.roles import STAFF_ROLES, Role


class RiskFigureSerializer(serializers.Serializer[Any]):
    """A number, and how it came about."""

    value = serializers.CharField()
    working = WorkingSerializer()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        stored = texts.store(instance)
        return {"value": f"{figure(stored):f}", "working": texts.show_working(stored)}


def optional_number() -> serializers.DecimalField:
    return serializers.DecimalField(18, PRICE_PLACES, required=False, allow_null=True)


class RiskStaffApi(mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.ViewSetMixin, RoleApi):
    read_roles = STAFF_ROLES
    write_roles = [Role.RISK]
    lookup_value_regex = "[0-9]{1,18}"
