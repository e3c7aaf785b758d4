from typing import Any

from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from clearing.fix.models import Link, Report
from core.api.fields import ShownText
from core.api.views import StaffRows
from core.roles import STAFF_ROLES, Role

_READERS = (*STAFF_ROLES, Role.TRADING_SYSTEM)


class FixLinkSerializer(serializers.ModelSerializer[Link]):
    state = serializers.CharField(source="real_state", help_text="down, catching_up, up or retired.")
    cause = ShownText(allow_null=True)

    class Meta:
        model = Link
        fields = ["id", "name", "state", "since", "seen_at", "cause"]


class FixReportSerializer(serializers.ModelSerializer[Report]):
    action = serializers.CharField(help_text="new, cancel or correct; empty if the report can't be read.")
    cause = ShownText(allow_null=True)

    class Meta:
        model = Report
        exclude = ["digest"]


class _ReportFilters(serializers.Serializer[Any]):
    accepted = serializers.BooleanField(required=False, help_text="true or false.")
    report_id = serializers.CharField(required=False, help_text="TradeReportID (571).")


class Links(StaffRows):
    """The FIX sessions on which trades are reported."""

    read_roles = _READERS
    queryset = Link.objects.all()
    serializer_class = FixLinkSerializer


class Reports(StaffRows):
    """Trade capture reports, newest first, with what came of each."""

    read_roles = _READERS
    queryset = Report.objects.all()
    serializer_class = FixReportSerializer
    filters = _ReportFilters


router = SimpleRouter()
router.register("staff/fix-links", Links, "staff-fix-link")
router.register("staff/fix-reports", Reports, "staff-fix-report")
urlpatterns = router.urls
