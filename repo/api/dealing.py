"""A firm's dealing limits, and its holdings as the depository reports them."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ByCode, MoneyField, ShownWorking
from core.api.views import MemberApi
from core.rules.money import ZERO
from members.models import Member
from repo.api.base import day, valid
from repo.api.market import RecordedSerializer
from repo.loaders import REPORT_SENDERS
from repo.market import prices
from repo.trading import holdings, limits


class NewDealerLimitSerializer(serializers.Serializer[Any]):
    counterparty = ByCode(
        Member.objects.filter(repo_admitted=True), allow_null=True, help_text="Null for the largest order."
    )
    amount = MoneyField(allow_null=True, min_value=ZERO, help_text="Null lifts the limit.")


class DealerLimitSerializer(serializers.Serializer[Any]):
    counterparty = serializers.CharField(allow_null=True, help_text="Null for the largest order.")
    amount = MoneyField()
    used = MoneyField(allow_null=True, help_text="The opening amounts of the live deals with it.")


class Limits(viewsets.ViewSetMixin, MemberApi):
    write_roles = limits.SETTERS
    pagination_class = None

    @extend_schema(responses=DealerLimitSerializer(many=True))
    def list(self, request: Request) -> Response:
        """The firm's limit for each counterparty, and its largest order."""
        used = limits.used_by_counterparty(self.member)
        rows = [
            {
                "counterparty": row.counterparty and row.counterparty.code,
                "amount": row.amount,
                "used": row.counterparty and used[row.counterparty.pk],
            }
            for row in limits.limits_of(self.member)
        ]
        return Response(DealerLimitSerializer(rows, many=True).data)

    @extend_schema(request=NewDealerLimitSerializer, responses={200: DealerLimitSerializer(many=True)})
    def create(self, request: Any) -> Response:
        """Sets or lifts one limit, and answers with them all."""
        limits.set_limit(request.user, **valid(NewDealerLimitSerializer, request.data))
        return self.list(request)


class NewHoldingSerializer(serializers.Serializer[Any]):
    account = serializers.CharField(max_length=50)
    security = serializers.CharField(max_length=20, help_text="Its code or ISIN.")
    quantity = serializers.IntegerField(min_value=0)
    date = day(required=False, source="day", help_text="As at the end of this day. By default, as of now.")


class HoldingSerializer(serializers.Serializer[Any]):
    account = serializers.CharField(source="holding.account.number")
    security = serializers.CharField(source="holding.security.code")
    quantity = serializers.IntegerField(source="holding.quantity")
    as_of = serializers.DateTimeField(source="holding.as_of")
    free = serializers.IntegerField(source="working.result")
    working = ShownWorking()


class Holdings(viewsets.ViewSetMixin, MemberApi):
    write_roles = REPORT_SENDERS
    pagination_class = None

    @extend_schema(responses=HoldingSerializer(many=True))
    def list(self, request: Request) -> Response:
        """The member's holdings as last reported, and what is free of each."""
        rows = [{"holding": row, "working": free} for row, free in holdings.with_free(self.member)]
        return Response(HoldingSerializer(rows, many=True).data)

    @extend_schema(request=NewHoldingSerializer, responses={200: RecordedSerializer})
    def create(self, request: Request) -> Response:
        """The depository reports a holding. For many at once, send a file to /loads/."""
        entries = valid(NewHoldingSerializer, request.data)
        named = holdings.find_account(entries.pop("account")), prices.find_security(entries.pop("security"))
        return Response({"is_new": holdings.report(*named, **entries)})
