from functools import partial
from typing import Any, cast

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from clearing.money import balances
from clearing.transfers import checks, credits, orders, paying, payment_files, receipts, releases
from clearing.transfers.models import CreditOrder, PaymentFile, Payout, Receipt, TransferOrder
from core.api.fields import DayField, MoneyField, ShownText, ShownWorking
from core.api.views import StaffRows
from core.roles import Role
from members.banking import window
from members.models import User
from members.paperwork.api import (
    PAPER_FIELDS,
    PaperApi,
    PaperSerializer,
    ReasonSerializer,
    RefusablePapers,
)
from members.paperwork.models import with_clause


class PayoutSerializer(serializers.ModelSerializer[Payout]):
    reference = serializers.CharField()
    iban = serializers.CharField(source="account.iban", allow_null=True)

    class Meta:
        model = Payout
        fields = ["reference", "iban", "amount", "returned_at"]


class TransferOrderSerializer(PaperSerializer):
    payouts = PayoutSerializer(many=True, read_only=True)
    working = ShownWorking()

    class Meta:
        model = TransferOrder
        read_only_fields = ["fund", "is_refund", "pay_on", "paid_at"]
        fields = [*PAPER_FIELDS, "amount", "source", "destination", "payouts", "working", *read_only_fields]


class PayoutReturnSerializer(ReasonSerializer):
    payout = serializers.CharField(max_length=30, help_text="Its reference, such as TR-000012-1.")


class TransferTermsSerializer(serializers.Serializer[Any]):
    excess = MoneyField()
    working = ShownWorking()
    window_is_open = serializers.BooleanField()
    window_opens_at = serializers.DateTimeField()
    window_closes_at = serializers.DateTimeField()
    paid_by = serializers.DateTimeField()
    unconfirmed = MoneyField(help_text="The part of the excess that can't go until the bank confirms it.")
    barred = ShownText(allow_null=True, help_text="Why no order can be taken, if that is so.")


class CreditOrderSerializer(PaperSerializer):
    traded_on = DayField()

    class Meta:
        model = CreditOrder
        fields = [*PAPER_FIELDS, "amount", "source", "traded_on", "purpose", "fund"]


class PaymentFileSerializer(serializers.ModelSerializer[PaymentFile]):
    number = serializers.CharField()
    payouts = PayoutSerializer(many=True)

    class Meta:
        model = PaymentFile
        fields = ["id", "number", "day", "state", "made_at", "released_at", "sent_at", "replaces", "payouts"]


class FileCoverSerializer(serializers.Serializer[Any]):
    balance = MoneyField(allow_null=True, help_text="The latest statement's closing balance.")
    day = serializers.DateField(allow_null=True)
    earlier = MoneyField(help_text="Earlier payouts that no statement shows yet.")
    needed = MoneyField()
    left = MoneyField(allow_null=True)


class FileReleaseSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(
        max_length=300, required=False, help_text="Needed if the file is not covered."
    )


class FileRemakeSerializer(ReasonSerializer):
    without = serializers.ListField(
        child=serializers.CharField(max_length=30),
        max_length=1000,
        default=list,
        help_text="Payouts' references.",
    )


class ReceiptSerializer(serializers.ModelSerializer[Receipt]):
    member = serializers.CharField(source="member.code")
    state = serializers.CharField(help_text=", ".join(Receipt.State.values))

    class Meta:
        model = Receipt
        fields = [
            "id",
            "member",
            "amount",
            "reference",
            "recorded_by",
            "recorded_at",
            "confirmed_by",
            "state",
        ]


class Transfers(PaperApi):
    """Transfer orders (CR appendix 5). One user prepares an order, and another signs it in the window."""

    queryset = TransferOrder.objects.prefetch_related("payouts__account")
    serializer_class = TransferOrderSerializer
    service = orders

    @extend_schema(responses=TransferTermsSerializer)
    @action(["get"], detail=False)
    def terms(self, request: Request) -> Response:
        """The excess, and the window that is open or else the next."""
        standing, current = balances.standing(self.member), window.current()
        bar = checks.payout_bar(self.member)
        terms = {
            "excess": standing.excess,
            "working": standing.excess_working,
            "window_is_open": current.is_open,
            "window_opens_at": current.opens_at,
            "window_closes_at": current.closes_at,
            "paid_by": orders.payment_deadline(orders.next_payment_day()),
            "unconfirmed": receipts.unconfirmed(self.member),
            "barred": with_clause(bar) if bar else None,
        }
        return Response(TransferTermsSerializer(terms).data)


class Credits(PaperApi):
    """Credits from the member's currency-trading accounts (CR appendix 7)."""

    queryset = CreditOrder.objects.all()
    serializer_class = CreditOrderSerializer
    service = credits


class StaffTransfers(RefusablePapers):
    """Every member's transfer orders and refunds."""

    queryset = Transfers.queryset
    serializer_class = TransferOrderSerializer
    write_roles = [Role.CLEARING]

    @extend_schema(request=PayoutReturnSerializer)
    @action(["post"], detail=True, url_path="came-back")
    def came_back(self, request: Request, pk: str) -> Response:
        """Puts a payout that the bank returned back on the account that it left."""
        payouts = {payout.reference: payout for payout in self.get_object().payouts.all()}
        sent = self.entries(PayoutReturnSerializer)
        if sent["payout"] not in payouts:
            raise serializers.ValidationError({"payout": [_("This order has no such payout.")]})
        return self.reply(paying.record_return(payouts[sent["payout"]], sent["reason"]))


class StaffCredits(RefusablePapers):
    """Every member's credit orders."""

    queryset = Credits.queryset
    serializer_class = CreditOrderSerializer
    write_roles = [Role.CLEARING]

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def credit(self, request: Request, pk: str) -> Response:
        """Credits the member, once the currency market has taken the money."""
        return self.act(credits.credit)


class PaymentFiles(StaffRows):
    """For staff: each morning's payouts."""

    queryset = PaymentFile.objects.prefetch_related("payouts__account", "payouts__order")
    serializer_class = PaymentFileSerializer
    write_roles = [Role.CLEARING]

    @extend_schema(
        parameters=[
            OpenApiParameter(
                "as", enum=[*payment_files.BANK_FORMATS, *payment_files.TABLE_FORMATS], default="xml"
            )
        ],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(["get"], detail=True)
    def download(self, request: Request, pk: str) -> HttpResponse:
        """As pain.001.001.03 (`xml`) or .09 (`xml09`), as 1C payment orders, or as a table."""
        return payment_files.response(self.get_object(), request.query_params.get("as", "xml"))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def sent(self, request: Request, pk: str) -> Response:
        """Records that the bank has the file."""
        return Response(self.get_serializer(paying.mark_sent(self.get_object())).data)

    @extend_schema(responses=FileCoverSerializer)
    @action(["get"], detail=True)
    def cover(self, request: Request, pk: str) -> Response:
        """Whether the bank's balance covers the file."""
        return Response(FileCoverSerializer(releases.cover(self.get_object())).data)

    @extend_schema(request=FileReleaseSerializer)
    @action(["post"], detail=True)
    def release(self, request: Request, pk: str) -> Response:
        """Says that the file may go. `released_at` stays null if one more person must say so."""
        return self.act(partial(releases.release, user=cast(User, request.user)), FileReleaseSerializer)

    @extend_schema(request=FileRemakeSerializer)
    @action(["post"], detail=True, url_path="make-anew")
    def make_anew(self, request: Request, pk: str) -> Response:
        """Replaces an unsent file, and answers with the new one, or with the old if no payout is left."""
        file, sent = self.get_object(), self.entries(FileRemakeSerializer)
        without = [payout for payout in file.payouts.all() if payout.reference in sent["without"]]
        if len(without) != len(set(sent["without"])):
            message = _("%(file)s has no such payout.") % {"file": file.number}
            raise serializers.ValidationError({"without": [message]})
        return self.reply(paying.make_anew(file, sent["reason"], without=without) or self.get_object())


class Receipts(StaffRows):
    """For staff: money that one person recorded, and whether it has been confirmed."""

    queryset = Receipt.objects.select_related("member")
    serializer_class = ReceiptSerializer
    write_roles = [Role.CLEARING]

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def confirm(self, request: Request, pk: str) -> Response:
        """A second person has seen the money at the bank."""
        return self.act(partial(receipts.confirm, user=cast(User, request.user)))


router = SimpleRouter()
router.register("transfers", Transfers, basename="transfer")
router.register("credit-orders", Credits, basename="credit-order")
router.register("payment-files", PaymentFiles, basename="payment-file")
router.register("staff/receipts", Receipts, basename="staff-receipt")
router.register("staff/transfers", StaffTransfers, basename="staff-transfer")
router.register("staff/credit-orders", StaffCredits, basename="staff-credit-order")
urlpatterns = router.urls
