from rest_framework import serializers

from core.api.views import StaffRows
from members.models import Member


class FirmSerializer(serializers.ModelSerializer[Member]):
    class Meta:
        model = Member
        fields = ["id", "code", "name", "kind", "bin", "status", "repo_admitted"]


class Firms(StaffRows):
    """Every firm on the books."""

    queryset = Member.objects.order_by("code")
    serializer_class = FirmSerializer
