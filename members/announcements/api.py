"""Open to anyone. A member's token adds the announcements that are for members only."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.permissions import AllowAny

from core.api.fields import MoneyField, ShownText
from core.models import ForceMajeure
from members.announcements import funds, publishing
from members.announcements.models import Announcement
from members.announcements.own_force_majeure import api as own


class AnnouncementSerializer(serializers.ModelSerializer[Announcement]):
    title = ShownText()
    body = ShownText()
    decision = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = Announcement
        exclude = ["key"]


class ForceMajeureSerializer(serializers.ModelSerializer[ForceMajeure]):
    class Meta:
        model = ForceMajeure
        fields = ["id", "ground", "began_at", "ended_at", "description"]


class FundTotalsSerializer(serializers.Serializer[Any]):
    at = serializers.DateTimeField()
    reserve_fund = MoneyField()
    guarantee_funds = serializers.DictField(child=MoneyField(), help_text="By contract type.")
    total = MoneyField()


class PublicApi(generics.GenericAPIView[Any]):
    permission_classes = [AllowAny]


class AnnouncementApi(PublicApi):
    serializer_class = AnnouncementSerializer

    def get_queryset(self) -> QuerySet[Announcement]:
        return publishing.visible_to(self.request.user)


@extend_schema(summary="Announcements, newest first")
class AnnouncementList(AnnouncementApi, generics.ListAPIView[Announcement]):
    pass


@extend_schema(summary="An announcement")
class AnnouncementDetail(AnnouncementApi, generics.RetrieveAPIView[Announcement]):
    pass


@extend_schema(summary="Periods of force majeure, newest first")
class ForceMajeureList(PublicApi, generics.ListAPIView[ForceMajeure]):
    queryset = ForceMajeure.objects.all()
    serializer_class = ForceMajeureSerializer


@extend_schema(summary="The reserve and guarantee funds' totals")
class FundTotals(PublicApi, generics.RetrieveAPIView[Any]):
    serializer_class = FundTotalsSerializer

    def get_object(self) -> funds.Totals:
        return funds.totals()


urlpatterns = [
    *own.router.urls,
    path("announcements/", AnnouncementList.as_view(), name="announcements"),
    path("announcements/<int:pk>/", AnnouncementDetail.as_view(), name="announcement"),
    path("force-majeure/", ForceMajeureList.as_view(), name="force_majeure"),
    path("fund-totals/", FundTotals.as_view(), name="fund_totals"),
]
