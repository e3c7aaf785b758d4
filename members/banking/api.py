from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.fields import DayField, MoneyField
from members.approvals.api import ApprovalSerializer
from members.banking import accounts, approvals, standing_orders
from members.banking.models import BankAccount, StandingOrder
from members.banking.rules.details import compact
from members.paperwork.api import PAPER_FIELDS, PaperApi, PaperSerializer, RefusablePapers, StaffPapers


class IdentifierField(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return compact(super().to_internal_value(data))


def _identifier(name: str, **options: Any) -> IdentifierField:
    return IdentifierField(validators=BankAccount._meta.get_field(name).validators, **options)  # type: ignore[union-attr]


class BankAccountSerializer(PaperSerializer):
    iban = _identifier("iban")
    bik = _identifier("bik")
    bin = _identifier("bin")
    rnn = _identifier("rnn", required=False, allow_blank=True)
    kbe = _identifier("kbe")

    class Meta:
        model = BankAccount
        fields = [*PAPER_FIELDS, "iban", "bank_name", "bik", "bin", "rnn", "kbe", "use", "verified_at"]
        read_only_fields = ["verified_at"]


class AccountClosingSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=500)


class AccountCheckSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(max_length=60, help_text="Sending it again returns the first approval.")
    how_checked = serializers.CharField(max_length=200)


class ShareSerializer(serializers.Serializer[Any]):
    iban = IdentifierField(source="account.iban", max_length=20)
    amount = MoneyField(allow_null=True, default=None)


class StandingOrderSerializer(PaperSerializer):
    valid_from = DayField()
    shares = ShareSerializer(many=True, max_length=100)  # type: ignore[call-arg]

    class Meta:
        model = StandingOrder
        fields = [*PAPER_FIELDS, "valid_from", "shares"]

    def validate_shares(self, shares: list[dict[str, Any]]) -> standing_orders.Shares:
        member = self.context["view"].member
        return [
            (standing_orders.find_account(member, share["account"]["iban"]), share["amount"])
            for share in shares
        ]


class BankAccounts(PaperApi):
    """Bank details (CR appendix 4). They need a first and a second signatory."""

    queryset = BankAccount.objects.all()
    serializer_class = BankAccountSerializer
    service = accounts

    @extend_schema(request=AccountClosingSerializer)
    @action(["post"], detail=True)
    def close(self, request: Any, pk: str) -> Response:
        """Reports an account as closed."""
        return self.reply(
            accounts.close(self.get_object(), request.user, **self.entries(AccountClosingSerializer))
        )


class StandingOrders(PaperApi):
    """How a non-bank's payouts are divided among its accounts (CR appendix 6)."""

    queryset = StandingOrder.objects.prefetch_related("shares__account")
    serializer_class = StandingOrderSerializer
    service = standing_orders


class StaffBankAccounts(RefusablePapers):
    """Every member's bank details."""

    queryset = BankAccounts.queryset
    serializer_class = BankAccountSerializer
    write_roles = approvals.BANK_DETAILS.roles

    @extend_schema(request=AccountCheckSerializer, responses=ApprovalSerializer)
    @action(["post"], detail=True)
    def propose(self, request: Any, pk: str) -> Response:
        """Passes checked details on. Nothing is paid to them until a colleague approves."""
        approval = approvals.propose(self.get_object(), request.user, **self.entries(AccountCheckSerializer))
        return Response(ApprovalSerializer(approval).data)


class StaffStandingOrders(StaffPapers):
    """Every member's standing orders."""

    queryset = StandingOrders.queryset
    serializer_class = StandingOrderSerializer


router = SimpleRouter()
router.register("bank-accounts", BankAccounts, basename="bank-account")
router.register("standing-orders", StandingOrders, basename="standing-order")
router.register("staff/bank-accounts", StaffBankAccounts, basename="staff-bank-account")
router.register("staff/standing-orders", StaffStandingOrders, basename="staff-standing-order")
urlpatterns = router.urls
