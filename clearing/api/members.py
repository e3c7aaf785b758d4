"""What the member's first page, positions, trades and statement show."""

from datetime import date
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from clearing import exchange_details
from clearing.api.certificates import DAY
from clearing.documents.contents import margin_purpose
from clearing.documents.serializers import MemberTradeSerializer
from clearing.documents.trades import MemberTrades, Side
from clearing.market import days, positions
from clearing.models import Trade, TradingAccount
from clearing.money import balances, margin_calls
from clearing.money.contributions import contributions
from clearing.pages.positions import net_positions
from clearing.pages.statement import Statement
from clearing.rules.margin_call import shortfall
from core import clock
from core.api.fields import MoneyField, ShownText
from core.api.queries import read_query
from core.api.views import MemberApi
from core.reading import reading
from core.rules.money import ZERO
from core.web.filters import PLAUSIBLE_DAYS
from core.web.panels import duties_of, restrictions_of
from members import notices
from members.models import Member, Posting

Plain = serializers.Serializer[Any]


class DutySerializer(Plain):
    what = ShownText()
    amount = MoneyField(allow_null=True)
    due_at = serializers.DateTimeField(source="due", allow_null=True)
    is_overdue = serializers.BooleanField()
    link = serializers.CharField(allow_blank=True)
    flow = serializers.CharField(allow_blank=True, help_text="`pay`, `receive`, or blank if no money moves.")


class RestrictionSerializer(Plain):
    title = ShownText()
    meaning = ShownText()


class StandingSerializer(Plain):
    margin = MoneyField()
    initial_margin = MoneyField()
    maintenance_margin = MoneyField()
    excess = MoneyField()
    reserved = MoneyField()
    debt = MoneyField()
    claims = MoneyField()


class HeldContributionSerializer(Plain):
    contract_type = serializers.CharField(source="account.fund")
    held = MoneyField(source="account.balance")
    required_amount = MoneyField(source="required")
    short = MoneyField()


class OverviewSerializer(Plain):
    member = serializers.CharField()
    status = serializers.ChoiceField(Member.Status.choices)
    last_cleared_day = serializers.DateField(allow_null=True)
    top_up = MoneyField(help_text="What is left to pay on the open margin call.")
    top_up_due_at = serializers.DateTimeField(allow_null=True)
    restrictions = RestrictionSerializer(many=True)
    duties = DutySerializer(many=True)
    balances = StandingSerializer()
    contributions = HeldContributionSerializer(many=True)
    payment_details = serializers.DictField(child=serializers.CharField())
    unread_notices = serializers.IntegerField()


class Overview(MemberApi):
    serializer_class = OverviewSerializer

    @extend_schema(summary="What must I do, and by when?")
    @reading()
    def get(self, request: Request) -> Response:
        user: Any = request.user
        member, duties = self.member, duties_of(self.member)
        call, now = margin_calls.open_call(member), balances.standing(member)
        account = exchange_details.to_pay_into(clock.today())
        details = {setting.key.removeprefix("bank."): value for setting, value in account.items()}
        overview = {
            "member": member.code,
            "status": member.status,
            "last_cleared_day": days.last_cleared_day(),
            "top_up": shortfall(call.initial_margin, now.margin, now.debt) if call else ZERO,
            "top_up_due_at": call.deadline if call else None,
            "restrictions": restrictions_of(member),
            "duties": duties,
            "balances": now,
            "contributions": contributions(member).values(),
            "payment_details": {**details, "purpose": margin_purpose(member)},
            "unread_notices": notices.unread_count(user),
        }
        return Response(self.get_serializer(overview).data)


class NetPositionSerializer(Plain):
    series = serializers.CharField()
    carried = serializers.IntegerField(help_text="From the last session.")
    traded = serializers.IntegerField(help_text="Since then.")
    net = serializers.IntegerField()


class NetPositions(MemberApi):
    pagination_class = None

    @extend_schema(
        summary="Net positions now, own and clients' together", responses=NetPositionSerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        return Response(NetPositionSerializer(net_positions(self.member), many=True).data)


class TradingAccountSerializer(serializers.ModelSerializer[TradingAccount]):
    class Meta:
        model = TradingAccount
        fields = ["id", "code", "kind"]


@extend_schema(summary="Trading accounts, own and clients'")
class Accounts(MemberApi, generics.ListAPIView[TradingAccount]):
    queryset = TradingAccount.objects.all()
    serializer_class = TradingAccountSerializer


class OpenPositionSerializer(Plain):
    series = serializers.CharField()
    position = serializers.IntegerField()


class AccountPositions(MemberApi):
    queryset = TradingAccount.objects.all()
    pagination_class = None

    @extend_schema(summary="One account's open positions now", responses=OpenPositionSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        held = positions.account_positions(self.member, self.get_object())
        return Response([{"series": series, "position": size} for (_account, series), size in held.items()])


class TradeQuery(Plain):
    account = serializers.CharField(required=False, max_length=50)
    series = serializers.CharField(required=False, max_length=40)
    side = serializers.ChoiceField(Side.choices, required=False)
    state = serializers.ChoiceField(Trade.State.choices, required=False)


@extend_schema(summary="The member's side of a day's trades, in order of time", parameters=[DAY, TradeQuery])
class Trades(MemberApi, generics.ListAPIView[Any]):
    serializer_class = MemberTradeSerializer

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Trade.objects.none()
        day: date = self.kwargs["day"]
        return MemberTrades(self.member, day, **read_query(self.request, TradeQuery))


class StatementQuery(Plain):
    fund = serializers.CharField(
        required=False,
        max_length=20,
        help_text="A contract type, for its guarantee account. Default: margin.",
    )
    first_day = serializers.DateField(required=False, validators=PLAUSIBLE_DAYS)
    last_day = serializers.DateField(required=False, validators=PLAUSIBLE_DAYS)


class PostingSerializer(Plain):
    entry = serializers.IntegerField(source="entry_id")
    kind = serializers.CharField(source="entry.kind")
    description = ShownText(source="entry.description")
    booked_at = serializers.DateTimeField(source="entry.booked_at")
    value_at = serializers.DateTimeField(source="entry.value_at")
    amount = MoneyField()
    balance_after = MoneyField()


class StatementTotalsSerializer(Plain):
    opening = MoneyField()
    money_in = MoneyField()
    money_out = MoneyField()
    closing = MoneyField()


@extend_schema(summary="An account's statement, newest first", parameters=[StatementQuery])
class StatementLines(MemberApi, generics.ListAPIView[Posting]):
    serializer_class = PostingSerializer

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return Posting.objects.none()
        return Statement(self.member, **read_query(self.request, StatementQuery)).postings()


class StatementTotals(MemberApi):
    serializer_class = StatementTotalsSerializer

    @extend_schema(summary="The statement's balances and turnover", parameters=[StatementQuery])
    def get(self, request: Request) -> Response:
        statement = Statement(self.member, **read_query(request, StatementQuery))
        return Response(self.get_serializer(statement.totals()).data)
