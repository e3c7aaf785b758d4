from typing import Any

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from rest_framework import mixins, serializers

from core import audit
from core.api.fields import DayField
from core.api.views import StaffRows
from core.models import Decision
from core.roles import WORKING_STAFF
from core.states import lock_name


class DecisionSerializer(serializers.ModelSerializer[Decision]):
    decided_on = DayField()

    class Meta:
        model = Decision
        fields = ["id", "body", "decided_on", "minute_number", "subject"]


class Decisions(mixins.CreateModelMixin, StaffRows):
    """Minuted decisions, which other requests name by id. The same one sent again is recorded once."""

    queryset = Decision.objects.all()
    serializer_class = DecisionSerializer
    write_roles = WORKING_STAFF

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        lock_name("decisions")
        serializer.instance = Decision.objects.filter(**serializer.validated_data).first()
        if serializer.instance is None:
            audit.record("add", serializer.save(), _("Recorded"))
