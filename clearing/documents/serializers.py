"""A certificate as JSON, for the API and for the file. Each serializer's context holds its `contents`."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer

from clearing.documents.contents import FIGURES, Contents, on_tick
from clearing.models import Certificate, Order, SeriesResult
from core import texts
from core.api.fields import MoneyField, ShownText, ShownWorking, WorkingSerializer

Plain = serializers.Serializer[Any]


class PriceField(serializers.DecimalField):
    """With the decimals that it is given."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_digits=None, decimal_places=None, **options)


class TickField(PriceField):
    def get_attribute(self, instance: SeriesResult) -> Any:
        return on_tick(instance, str(self.source))


def workings_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(
        child=ShownWorking(), help_text="By the figure that each explains.", **options
    )


class SettlementPriceSerializer(Plain):
    series = serializers.CharField(source="series.code")
    previous_price = TickField()
    price = TickField()
    price_source = serializers.ChoiceField(SeriesResult.Source.choices, source="source")
    limit = TickField(help_text="For the next day.")
    margin_rate = MoneyField(help_text="For the next day.")
    applied_margin_rate = MoneyField(help_text="The rate behind this certificate's margins.")
    workings = workings_field()


class PositionSerializer(Plain):
    series = serializers.SerializerMethodField()
    opening = serializers.IntegerField()
    bought = serializers.IntegerField()
    sold = serializers.IntegerField()
    moved = serializers.IntegerField()
    closing = serializers.IntegerField()
    variation_margin = MoneyField()

    def get_series(self, position: Any) -> str:
        return self.context["contents"].series_code(position)


class ExplainedPositionSerializer(PositionSerializer):
    working = serializers.SerializerMethodField()

    @extend_schema_field(WorkingSerializer)
    def get_working(self, position: Any) -> texts.PlainWorking:
        return texts.show_working(self.context["contents"].variation_working(position))


class AccountPositionSerializer(PositionSerializer):
    account = serializers.CharField(source="account.code")


class AccountMarginsSerializer(Plain):
    account = serializers.CharField(source="account.code")
    account_id = serializers.IntegerField(source="account.pk")
    variation_margin = MoneyField()
    initial_margin = MoneyField()


class MemberTradeSerializer(Plain):
    trade_id = serializers.CharField()
    time = serializers.DateTimeField()
    account = serializers.CharField()
    series = serializers.CharField(source="series.code")
    side = serializers.ChoiceField(Order.Side.choices)
    quantity = serializers.IntegerField()
    price = PriceField()
    variation_margin = MoneyField(allow_null=True, help_text="Null until the day is cleared.")


class CertificateEntrySerializer(Plain):
    label = ShownText()  # type: ignore[assignment]
    value = ShownText()
    working = ShownWorking()


class CertificateSummarySerializer(serializers.ModelSerializer[Certificate]):
    member = serializers.CharField(source="member.code")
    revision = serializers.IntegerField(source="session.revision", help_text="Above 1 if cleared again.")
    replaced_at = serializers.DateTimeField(allow_null=True, help_text="Set once it no longer holds.")

    class Meta:
        model = Certificate
        fields = [
            *("number", "day", "member", "member_name", "issued_at", *FIGURES, "top_up_due_at"),
            *("revision", "replaced_at"),
        ]


class CertificateSerializer(CertificateSummarySerializer):
    workings = workings_field()
    entries = CertificateEntrySerializer(many=True)
    prices = serializers.SerializerMethodField()
    net_positions = serializers.SerializerMethodField()

    class Meta(CertificateSummarySerializer.Meta):
        fields = [*CertificateSummarySerializer.Meta.fields, "workings", "entries", "prices", "net_positions"]

    @extend_schema_field(SettlementPriceSerializer(many=True))
    def get_prices(self, certificate: Certificate) -> Any:
        return SettlementPriceSerializer(self.context["contents"].prices.values(), many=True).data

    @extend_schema_field(ExplainedPositionSerializer(many=True))
    def get_net_positions(self, certificate: Certificate) -> Any:
        positions = self.context["contents"].net_positions
        return ExplainedPositionSerializer(positions, many=True, context=self.context).data


def certificate_json(contents: Contents) -> bytes:
    """The API's certificate, with its three long lists whole."""
    context = {"contents": contents}
    lists = {
        "accounts": AccountMarginsSerializer(contents.accounts().iterator(), many=True),
        "positions": AccountPositionSerializer(contents.lines().iterator(), many=True, context=context),
        "trades": MemberTradeSerializer(iter(contents.trades()), many=True),
    }
    head = CertificateSerializer(contents.certificate, context=context).data
    return JSONRenderer().render({**head, **{name: rows.data for name, rows in lists.items()}})
