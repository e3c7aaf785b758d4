"""Securities, prices, accounts, instruments, the order book and the day's rates."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import MoneyField, ShownText, ShownWorking
from core.api.views import RoleApi
from core.roles import MEMBER_ROLES, STAFF_ROLES, Role
from repo.api.base import MemberRows, RepoDaySerializer, Rows, code, day, fine, valid
from repo.loaders import PRICE_SENDERS, TERMS_SENDERS
from repo.market import bans, bonds, listings, prices
from repo.models import (
    Ban,
    CorporateAction,
    DepositoryAccount,
    Instrument,
    MarketPrice,
    Order,
    Redemption,
    Security,
)
from repo.rules.bonds import DAY_COUNTS
from repo.trading import book

READERS = [*MEMBER_ROLES, *STAFF_ROLES, Role.TRADING_SYSTEM, Role.DEPOSITORY]


class ValuationSerializer(serializers.ModelSerializer[MarketPrice]):
    class Meta:
        model = MarketPrice
        fields = ["day", "price", "clean_price"]


class RedemptionSerializer(serializers.ModelSerializer[Redemption]):
    class Meta:
        model = Redemption
        fields = ["day", "is_partial"]


class CorporateActionSerializer(serializers.ModelSerializer[CorporateAction]):
    class Meta:
        model = CorporateAction
        fields = ["id", "kind", "day", "per_security", "withholding_pct", "description"]


class BanSerializer(serializers.ModelSerializer[Ban]):
    class Meta:
        model = Ban
        fields = ["ground", "starts_on"]


class BondTermsSerializer(serializers.Serializer[Any]):
    nominal = fine()
    coupon_pct = fine(help_text="Zero for a discount bond.")
    coupons_per_year = serializers.IntegerField(required=False)
    maturity = day()
    day_count = serializers.ChoiceField(DAY_COUNTS, required=False)


class PriceTodaySerializer(serializers.Serializer[Any]):
    market_price = fine(source="market_price.value", help_text="In tenge, with a bond's accrued interest.")
    working = ShownWorking(source="market_price.working")
    accrued = fine(source="accrued.value", allow_null=True)
    accrued_working = ShownWorking(source="accrued.working", allow_null=True)
    warning = ShownText(source="price_warning", allow_null=True)


class SecuritySerializer(serializers.ModelSerializer[Security]):
    issuer = code()
    valuation = serializers.SerializerMethodField()
    redemptions = RedemptionSerializer(many=True)
    actions = CorporateActionSerializer(many=True, source="standing_actions")
    bond = BondTermsSerializer(allow_null=True)
    today = serializers.SerializerMethodField()
    bans = serializers.SerializerMethodField()

    class Meta:
        model = Security
        fields = [
            "id",
            "code",
            "isin",
            "name",
            "issuer",
            "delisted_on",
            "valuation",
            "bans",
            "redemptions",
            "actions",
            "bond",
            "today",
        ]

    @extend_schema_field(ValuationSerializer(allow_null=True))
    def get_valuation(self, security: Security) -> Any:
        price = prices.valuation(security)
        return price and ValuationSerializer(price).data

    @extend_schema_field(BanSerializer(many=True))
    def get_bans(self, security: Security) -> Any:
        return BanSerializer(bans.in_force(security), many=True).data

    @extend_schema_field(PriceTodaySerializer(allow_null=True))
    def get_today(self, security: Security) -> Any:
        listing = listings.today(security)
        return None if listing.price is None else PriceTodaySerializer(listing).data


class Securities(Rows, RoleApi):
    """Securities, with the price that stands and the bans in force."""

    read_roles = READERS
    queryset = Security.objects.select_related("issuer").prefetch_related("redemptions", "actions")
    needs = [prices.valuation, bans.in_force, listings.today]
    serializer_class = SecuritySerializer
    write_roles = TERMS_SENDERS

    @extend_schema(request=BondTermsSerializer)
    @action(["post"], detail=True)
    def bond(self, request: Request, pk: str) -> Response:
        """Enters the bond terms. Once deals rest on them, use `repo/corrections/bond-terms/`."""
        bonds.set_terms(self.get_object(), bonds.checked(**valid(BondTermsSerializer, request.data)))
        return self.reply(self.get_object())


class SecurityPriceSerializer(serializers.Serializer[Any]):
    security = serializers.CharField(max_length=20, help_text="Its code or ISIN.")
    price = fine(required=False, help_text="In tenge, for a security with no bond terms.")
    clean_price = fine(required=False, help_text="For a bond: in percent of the nominal.")
    date = day(required=False, source="day", help_text="By default today.")

    def validate(self, entries: dict[str, Any]) -> dict[str, Any]:
        if not entries.keys() & {"price", "clean_price"}:
            raise serializers.ValidationError({"price": self.fields["price"].error_messages["required"]})
        return entries


class RecordedSerializer(serializers.Serializer[Any]):
    is_new = serializers.BooleanField(help_text="False if this was already on record.")


class Prices(viewsets.ViewSetMixin, RoleApi):
    write_roles = PRICE_SENDERS

    @extend_schema(request=SecurityPriceSerializer, responses=RecordedSerializer)
    def create(self, request: Request) -> Response:
        """Sets a market price, and revalues the open deals. For many at once, send a file to /loads/."""
        entries = valid(SecurityPriceSerializer, request.data)
        security = prices.find_security(entries.pop("security"))
        return Response({"is_new": prices.record(security, **entries)})


class DepositoryAccountSerializer(serializers.ModelSerializer[DepositoryAccount]):
    client = code(allow_null=True)
    controller = code(allow_null=True)
    barred = code(many=True)

    class Meta:
        model = DepositoryAccount
        fields = ["id", "number", "client", "controller", "barred", "is_open"]


class Accounts(MemberRows):
    """The member's depository accounts."""

    queryset = DepositoryAccount.objects.select_related("client__member", "controller").prefetch_related(
        "barred"
    )
    serializer_class = DepositoryAccountSerializer


class InstrumentSerializer(serializers.ModelSerializer[Instrument]):
    securities = code(many=True)

    class Meta:
        model = Instrument
        fields = ["code", "term", "haircut_pct", "securities", "is_traded", "lowest_rate", "highest_rate"]


class BookLevelSerializer(serializers.Serializer[Any]):
    rate = fine()
    amount = MoneyField()
    orders = serializers.IntegerField()
    own = MoneyField()


class RepoBookSerializer(serializers.Serializer[Any]):
    borrow = BookLevelSerializer(many=True)
    lend = BookLevelSerializer(many=True)


class Instruments(Rows, RoleApi):
    """The instruments of the automatic market."""

    read_roles = READERS
    queryset = Instrument.objects.prefetch_related("securities")
    serializer_class = InstrumentSerializer
    lookup_field = "code"
    lookup_value_regex = "[-A-Za-z0-9_]{1,40}"

    @extend_schema(responses=RepoBookSerializer)
    @action(["get"], detail=True)
    def book(self, request: Any, code: str) -> Response:
        """The anonymous order book, best rate first. `own` is the caller's part of a level."""
        instrument = self.get_object()
        sides = {side: book.levels(instrument, side, request.user.member) for side in Order.Side.values}
        return Response(RepoBookSerializer(sides).data)


class TermRateSerializer(serializers.Serializer[Any]):
    term = serializers.IntegerField()
    deals = serializers.IntegerField()
    volume = MoneyField()
    rate = fine(source="rate.value")
    working = ShownWorking(source="rate.working")


class Rates(viewsets.ViewSetMixin, RoleApi):
    read_roles = READERS
    pagination_class = None

    @extend_schema(parameters=[RepoDaySerializer], responses=TermRateSerializer(many=True))
    def list(self, request: Request) -> Response:
        """A day's volume-weighted rate for each term of automatic repo."""
        rates = book.term_rates(valid(RepoDaySerializer, request.query_params)["day"])
        return Response(TermRateSerializer(rates, many=True).data)
