"""Direct offers and automatic orders."""

from dataclasses import fields
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.fields import ByCode, MoneyField, ShownText
from core.refusals import Refusal
from members.models import Member
from repo.api.base import MemberRows, code, day, fine, valid
from repo.api.deals import RepoDealSerializer, RepoQuoteSerializer
from repo.market.eligibility import Principal, accounts_of
from repo.models import Instrument, Offer, Order, Security, Side
from repo.models.fields import MAX_QUANTITY
from repo.trading import auction, book, offers, quotes
from repo.trading.quotes import Terms


class RepoPrincipalSerializer(serializers.Serializer[Any]):
    account = serializers.CharField(max_length=50, help_text="The number of one of your depository accounts.")
    commission_agreement = serializers.CharField(max_length=100, default="", allow_blank=True)
    client_order = serializers.CharField(max_length=100, default="", allow_blank=True)


class RepoTermsSerializer(serializers.Serializer[Any]):
    security = ByCode(Security.objects.all())
    quantity = serializers.IntegerField(min_value=1, max_value=MAX_QUANTITY)
    coverage_pct = fine()
    closing_date = day()
    risk_level_pct = fine()
    closing_price = fine(required=False, help_text="Give this or `rate`.")
    rate = fine(required=False)
    buyer_keeps_income = serializers.BooleanField(default=False)
    income_days = serializers.IntegerField(min_value=0, max_value=250, required=False)
    seller_votes = serializers.BooleanField(default=False)


class KeyedSerializer(RepoPrincipalSerializer):
    key = serializers.CharField(max_length=100, help_text="Yours. Sending it again returns the first result.")


class NewRepoOfferSerializer(KeyedSerializer, RepoTermsSerializer):
    side = serializers.ChoiceField(Side.choices)
    counterparty = ByCode(Member.objects.filter(repo_admitted=True))


class RepoOrderTermsSerializer(RepoPrincipalSerializer):
    instrument = ByCode(Instrument.objects.all())
    side = serializers.ChoiceField(Order.Side.choices)
    amount = MoneyField()
    rate = fine()
    security = ByCode(Security.objects.all(), required=False)


class NewRepoOrderSerializer(KeyedSerializer, RepoOrderTermsSerializer):
    digest = serializers.CharField(
        max_length=40, required=False, help_text="A preview's. Refuse if the order would now deal otherwise."
    )


class RepoOrderPreviewSerializer(serializers.Serializer[Any]):
    deals = RepoQuoteSerializer(many=True, help_text="Those that the order would strike at once.")
    remaining = MoneyField(help_text="What would stay in the book.")
    warning = ShownText(allow_null=True)
    digest = serializers.CharField()


class RepoOfferSerializer(serializers.ModelSerializer[Offer]):
    member = code()
    counterparty = code()
    quote = serializers.SerializerMethodField()

    class Meta:
        model = Offer
        fields = ["id", "state", "member", "side", "counterparty", "made_at", "market_price", "quote", "deal"]

    @extend_schema_field(RepoQuoteSerializer)
    def get_quote(self, offer: Offer) -> Any:
        return RepoQuoteSerializer(offers.quote_of(offer)).data


class RepoOrderSerializer(serializers.ModelSerializer[Order]):
    instrument = code()
    security = code(allow_null=True)
    account = serializers.CharField(source="account.number")
    deals = serializers.SerializerMethodField()

    class Meta:
        model = Order
        fields = [
            *("id", "key", "state", "instrument", "side", "amount", "remaining", "rate", "security"),
            *("account", "placed_at", "deals"),
        ]

    def get_deals(self, order: Order) -> list[int]:
        return [party.deal_id for party in order.parties.all()]


class OfferFilters(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Offer.State.choices, required=False)


class OrderFilters(serializers.Serializer[Any]):
    state = serializers.ChoiceField(Order.State.choices, required=False)
    day = day(required=False)


def _principal(member: Member, entries: dict[str, Any]) -> Principal:
    account = accounts_of(member).filter(number=entries["account"]).first()
    if account is None:
        raise Refusal(
            "unknown_account", _("You have no depository account %(number)s."), number=entries["account"]
        )
    return Principal(account, entries["commission_agreement"], entries["client_order"])


def _wanted(entries: dict[str, Any]) -> dict[str, Any]:
    return {name: entries.get(name) for name in ("instrument", "side", "amount", "rate", "security")}


def _terms(entries: dict[str, Any]) -> Terms:
    return Terms(**{field.name: entries[field.name] for field in fields(Terms) if field.name in entries})


@extend_schema_view(list=extend_schema(parameters=[OfferFilters]))
class Offers(MemberRows):
    """Offers of direct repo, made by the member or to it. `side` is the offering member's."""

    queryset = Offer.objects.none()
    serializer_class = RepoOfferSerializer
    filters = OfferFilters

    def get_queryset(self) -> QuerySet[Offer]:
        return offers.offers_of(self.member).select_related("member", "counterparty", "security")

    @extend_schema(request=NewRepoOfferSerializer, responses={201: RepoOfferSerializer})
    def create(self, request: Request) -> Response:
        entries = valid(NewRepoOfferSerializer, request.data)
        principal = _principal(self.member, entries)
        offer = offers.make(
            entries["key"], principal, entries["side"], entries["counterparty"], _terms(entries)
        )
        return Response(RepoOfferSerializer(offer).data, status.HTTP_201_CREATED)

    @extend_schema(request=RepoTermsSerializer, responses=RepoQuoteSerializer)
    @action(["post"], detail=False)
    def quote(self, request: Request) -> Response:
        """Works out a direct repo's figures. Nothing is saved."""
        return Response(
            RepoQuoteSerializer(quotes.direct_deal(_terms(valid(RepoTermsSerializer, request.data)))).data
        )

    @extend_schema(request=RepoPrincipalSerializer, responses={201: RepoDealSerializer})
    @action(["post"], detail=True)
    def accept(self, request: Request, pk: str) -> Response:
        offer = self.get_object()
        deal = offers.accept(offer, _principal(self.member, valid(RepoPrincipalSerializer, request.data)))
        return Response(
            RepoDealSerializer(deal, context=self.get_serializer_context()).data, status.HTTP_201_CREATED
        )

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def decline(self, request: Request, pk: str) -> Response:
        return Response(RepoOfferSerializer(offers.decline(self.get_object(), self.member)).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def withdraw(self, request: Request, pk: str) -> Response:
        return Response(RepoOfferSerializer(offers.withdraw(self.get_object(), self.member)).data)


@extend_schema_view(list=extend_schema(parameters=[OrderFilters]))
class Orders(MemberRows):
    """The member's orders on the automatic market."""

    queryset = Order.objects.select_related("instrument", "security", "account").prefetch_related("parties")
    serializer_class = RepoOrderSerializer
    filters = OrderFilters

    @extend_schema(request=NewRepoOrderSerializer, responses={201: RepoOrderSerializer})
    def create(self, request: Request) -> Response:
        entries = valid(NewRepoOrderSerializer, request.data)
        principal = _principal(self.member, entries)
        order = auction.place(entries["key"], principal, **_wanted(entries), seen=entries.get("digest"))
        return Response(RepoOrderSerializer(order).data, status.HTTP_201_CREATED)

    @extend_schema(request=RepoOrderTermsSerializer, responses=RepoOrderPreviewSerializer)
    @action(["post"], detail=False)
    def preview(self, request: Request) -> Response:
        """Makes every check, and works out what the order would do now. Nothing is saved."""
        entries = valid(RepoOrderTermsSerializer, request.data)
        plan = auction.preview(_principal(self.member, entries), **_wanted(entries))
        found = {
            "deals": [match.deal for match in plan.matches],
            "remaining": plan.rest,
            "warning": book.far_rate_warning(entries["rate"], entries["instrument"]),
            "digest": plan.digest,
        }
        return Response(RepoOrderPreviewSerializer(found).data)

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        return Response(RepoOrderSerializer(auction.cancel(self.get_object())).data)
