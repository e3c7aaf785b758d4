"""A member's own part in defaults."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, viewsets

from clearing.defaults import dues, outlook, penalties
from clearing.defaults.models import Cover, Default, Draw, GuaranteeCall, Restoration, TransferredPosition
from clearing.models import ClaimChange
from core.api.fields import MoneyField, ShownText, ShownWorking
from core.api.views import MemberApi
from core.rules.money import ZERO


class MemberList(MemberApi, mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    pass


class DefaultDuesSerializer(serializers.Serializer[Any]):
    reserve = MoneyField()
    members = MoneyField()
    own = MoneyField()
    debt = MoneyField()
    total = MoneyField()


class DefaultStepSerializer(serializers.Serializer[Any]):
    what = ShownText()
    at = serializers.DateTimeField(allow_null=True)


class CoverSerializer(serializers.ModelSerializer[Cover]):
    uncovered = MoneyField()
    working = ShownWorking()

    class Meta:
        model = Cover
        fields = ["fund", "debt", "own", "members", "reserve", "uncovered", "working"]


class DefaultSerializer(serializers.ModelSerializer[Default]):
    test = ShownWorking()
    covers = CoverSerializer(many=True)
    owed = serializers.SerializerMethodField()
    penalty_running = serializers.SerializerMethodField()
    next_steps = serializers.SerializerMethodField()

    class Meta:
        model = Default
        fields = [
            "id",
            "state",
            "ground",
            "opened_at",
            "missed_at",
            "unpaid_margin",
            "unpaid_guarantee",
            "test",
            "liquidation_day",
            "from_margin",
            "covers",
            "owed",
            "penalty_running",
            "next_steps",
            "reinstated_on",
        ]

    @extend_schema_field(DefaultDuesSerializer)
    def get_owed(self, case: Default) -> Any:
        return DefaultDuesSerializer(dues.dues_of(case)).data

    def get_penalty_running(self, case: Default) -> str:
        return f"{ZERO if case.state in Default.CLOSED else penalties.running_total(case.member):.2f}"

    @extend_schema_field(DefaultStepSerializer(many=True))
    def get_next_steps(self, case: Default) -> Any:
        return DefaultStepSerializer(outlook.next_steps(case), many=True).data


class Defaults(mixins.RetrieveModelMixin, MemberList):
    """Your own insolvencies and defaults: what is owed, and what happens next."""

    queryset = Default.objects.prefetch_related("covers")
    serializer_class = DefaultSerializer
    lookup_value_converter = "int"


class GuaranteeCallSerializer(serializers.ModelSerializer[GuaranteeCall]):
    deadline = serializers.DateTimeField(allow_null=True, help_text="Null while force majeure lasts.")
    working = ShownWorking()

    class Meta:
        model = GuaranteeCall
        fields = ["id", "state", "fund", "amount", "remaining", "issued_at", "deadline", "working"]


class GuaranteeCalls(MemberList):
    """Calls on you to refill a guarantee contribution."""

    queryset = GuaranteeCall.objects.all()
    serializer_class = GuaranteeCallSerializer


class RestorationSerializer(serializers.ModelSerializer[Restoration]):
    at = serializers.DateTimeField(source="repayment.at")
    working = ShownWorking()

    class Meta:
        model = Restoration
        fields = ["at", "amount", "to_margin", "working"]


class DrawSerializer(serializers.ModelSerializer[Draw]):
    at = serializers.DateTimeField(source="waterfall.ran_at")
    working = ShownWorking()
    restorations = RestorationSerializer(many=True)

    class Meta:
        model = Draw
        fields = ["id", "at", "fund", "amount", "restored", "working", "restorations"]


class Draws(MemberList):
    """What waterfalls took from your contributions, and what has come back."""

    queryset = Draw.objects.select_related("waterfall").prefetch_related("restorations__repayment")
    serializer_class = DrawSerializer


class ClaimChangeSerializer(serializers.ModelSerializer[ClaimChange]):
    working = ShownWorking()

    class Meta:
        model = ClaimChange
        fields = ["id", "at", "amount", "working"]


class ClaimChanges(MemberList):
    """Variation margin withheld from you (positive), and paid to you later (negative)."""

    queryset = ClaimChange.objects.order_by("-pk")
    serializer_class = ClaimChangeSerializer
    member_field = "claimant"


class TransferredPositionSerializer(serializers.ModelSerializer[TransferredPosition]):
    series = serializers.CharField(source="series.code")
    working = ShownWorking()

    class Meta:
        model = TransferredPosition
        fields = ["id", "day", "series", "quantity", "price", "working"]


class TransferredPositions(MemberList):
    """How forced transfers changed your positions, long positive."""

    queryset = TransferredPosition.objects.select_related("series")
    serializer_class = TransferredPositionSerializer
